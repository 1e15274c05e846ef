// The desk by keyboard: arrows move through the matches, typing anywhere goes to the search box, and Enter checks in.

const search = document.getElementById("desk-search");
// A scanner can end a code with two Enters. The second must not check in whoever the first has opened.
const SETTLED_MS = 150;
const openedAt = performance.now();

document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (target.closest("dialog")) return;
  const stops = [search, ...document.querySelectorAll("#matches :is(a, button)")];
  const step = { ArrowDown: 1, ArrowUp: -1 }[key];
  // Not accesskey: browsers disagree on which keys reach it.
  const shortcut =
    event.altKey &&
    !event.ctrlKey &&
    document.querySelector(`[aria-keyshortcuts="Alt+${event.code.replace("Key", "")}"]`);
  if (shortcut) {
    event.preventDefault();
    shortcut.matches("input") ? shortcut.focus() : shortcut.click();
  } else if (key === "Enter" && target === search && !search.value.trim()) {
    event.preventDefault();
    if (!event.repeat && event.timeStamp - openedAt > SETTLED_MS) document.querySelector("[data-on-enter]")?.click();
  } else if (step && stops.includes(target)) {
    event.preventDefault();
    stops[stops.indexOf(target) + step]?.focus();
  } else if (key === "Escape") {
    search.select();
    search.focus();
  } else if (key?.length === 1 && key !== " " && !(event.ctrlKey || event.metaKey || event.altKey)) {
    if (!target.matches("input, select, textarea")) search.focus();
  }
});

// After a search that opened nobody, the next scan must not be added to the text of the last.
if (search === document.activeElement || search.autofocus) search.select();

// The badge opens in another tab, so this page is not loaded again.
const print = document.querySelector("[data-prints] button");
print?.setAttribute("aria-keyshortcuts", "Alt+P");
print?.addEventListener("click", () => search.focus());

const steps = [...document.querySelectorAll("#desk-steps li")];
const [latest] = steps.sort((one, other) => other.dataset.at - one.dataset.at);
latest?.querySelector("button").setAttribute("aria-keyshortcuts", "Alt+U");
