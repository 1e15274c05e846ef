// The desk by keyboard: arrows move through the matches, and typing anywhere goes to the search box.

const search = document.getElementById("desk-search");

document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (target.closest("dialog")) return;
  const stops = [search, ...document.querySelectorAll("#matches a")];
  const step = { ArrowDown: 1, ArrowUp: -1 }[key];
  // Not accesskey: browsers disagree on which keys reach it.
  const shortcut =
    event.altKey &&
    !event.ctrlKey &&
    document.querySelector(`[aria-keyshortcuts="Alt+${event.code.replace("Key", "")}"]`);
  if (shortcut) {
    event.preventDefault();
    shortcut.matches("input") ? shortcut.focus() : shortcut.click();
  } else if (step && stops.includes(target)) {
    event.preventDefault();
    stops[stops.indexOf(target) + step]?.focus();
  } else if (key === "Escape") {
    search.focus();
  } else if (key?.length === 1 && key !== " " && !(event.ctrlKey || event.metaKey || event.altKey)) {
    if (!target.matches("input, select, textarea")) search.focus();
  }
});

// The badge opens in another tab, so this page is not loaded again.
const print = document.querySelector("[data-prints] button");
print?.setAttribute("aria-keyshortcuts", "Alt+P");
print?.addEventListener("click", () => search.focus());
