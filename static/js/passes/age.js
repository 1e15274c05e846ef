// Says how old a page is when it is a kept copy, or has stood open, and moves it on to the present day and shift.

const notice = document.getElementById("age");
const MINUTE = 60_000;

export const isCopy = notice.dataset.keptAt !== "";
const madeAt = isCopy ? Number(notice.dataset.keptAt) : Date.now(); // Both by this phone's clock.

export function minutesOld() {
  return Math.max(0, Math.floor((Date.now() - madeAt) / MINUTE));
}

/** Shows the notice, and keeps it true for as long as the page is open. */
export function tellAge() {
  if (notice.hidden) setInterval(bringUpToDate, MINUTE);
  notice.hidden = false;
  bringUpToDate();
}

function bringUpToDate() {
  const minutes = minutesOld();
  const words = new Intl.RelativeTimeFormat(document.documentElement.lang);
  let ago = words.format(-minutes, "minute");
  if (minutes >= 120) ago = words.format(-Math.floor(minutes / 60), "hour");
  if (minutes >= 48 * 60) ago = words.format(-Math.floor(minutes / 60 / 24), "day");
  notice.querySelector("strong").textContent = minutes ? `(${ago})` : "";
  for (const list of document.querySelectorAll("[data-in-turn]")) moveOn(list);
}

/** @param {HTMLElement} list Its first card stands alone, and the rest are folded away. */
function moveOn(list) {
  for (const card of list.querySelectorAll("[data-until]")) {
    card.querySelector("[data-meanwhile]").hidden = Date.parse(card.dataset.from) > Date.now();
    if (Date.parse(card.dataset.until) <= Date.now()) card.remove();
  }
  const [first, second] = list.querySelectorAll("[data-until]");
  if (first) list.prepend(first);
  if (!second) list.querySelector("details")?.remove();
  list.hidden = !first;
}

if (isCopy) tellAge();
