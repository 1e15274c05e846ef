// data-filtered: a search box hides the groups that do not match, and a button ticks the rest.

/** @param {string} text */
const fold = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

for (const box of document.querySelectorAll("[data-filtered]")) {
  const entries = [...box.querySelectorAll("[data-found-by]")];
  const search = box.querySelector("[data-filters]");
  search?.addEventListener("input", () => {
    const words = fold(search.value).split(/\s+/);
    for (const entry of entries) entry.hidden = !words.every((word) => fold(entry.dataset.foundBy).includes(word));
  });
  search?.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  box.querySelector("[data-ticks-shown]")?.addEventListener("click", () => {
    const shown = entries.filter((entry) => !entry.hidden).map((entry) => entry.querySelector("input"));
    const tick = shown.some((input) => !input.checked);
    for (const input of shown) input.checked = tick;
  });
}
