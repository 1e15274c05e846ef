// Shrinks an answer until all of it is on the screen, whatever its language, its names and the phone.

const SIZES = [1, 0.92, 0.84, 0.77, 0.7, 0.64]; // Smaller could not be read, so then it scrolls.
const WORD_SIZES = [1, 0.8, 0.65, 0.52, 0.42, 0.34];

/** @param {HTMLElement} verdict */
export function fit(verdict) {
  const word = verdict.querySelector(".verdict-word");
  if (!word.children.length) word.replaceChildren(...word.textContent.split(/(\S+-\S+)/).map(keptWhole));
  // The large word first: on one line if that leaves it large, and else on two, without breaking inside a word.
  const lines = () => Math.round(word.offsetHeight / Number.parseFloat(getComputedStyle(word).lineHeight));
  verdict.style.setProperty("--fit", "1");
  word.style.overflowWrap = "normal";
  const wordFits = (size) => word.scrollWidth <= word.clientWidth && lines() <= (size > 0.6 ? 1 : 2);
  shrink(verdict, "--word-fit", WORD_SIZES, wordFits);
  word.style.overflowWrap = "";
  shrink(verdict, "--fit", SIZES, () => verdict.scrollHeight <= verdict.clientHeight);
}

/** Every other part has a hyphen, like R-21, and the line must not break there. */
function keptWhole(part, n) {
  return n % 2 ? Object.assign(document.createElement("span"), { textContent: part }) : part;
}

function shrink(element, property, sizes, fits) {
  for (const size of sizes) {
    element.style.setProperty(property, String(size));
    if (fits(size)) return;
  }
}
