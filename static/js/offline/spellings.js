// The spellings under which a name is found, and those that a search may mean, as in portal/participants/spellings.py.
// A phone cannot put other scripts into Latin letters, so it searches a name both as written and as the server spells it.

const MOST_WORDS_SOUGHT = 10;
const MOST_WORDS_RUN_TOGETHER = 6;
const FEWEST_LETTERS_RUN_TOGETHER = 4;
const WITH_A_SLIP = /^[a-z]{4,40}$/;
const SPELT_OUT = { ä: "ae", ö: "oe", ü: "ue", ø: "oe", å: "aa" };
// The letters that are not a plain one with an accent.
const IN_PLAIN_LETTERS = {
  ß: "ss",
  æ: "ae",
  œ: "oe",
  ø: "o",
  đ: "d",
  ð: "d",
  þ: "th",
  ł: "l",
  ı: "i",
  ħ: "h",
  "’": "'",
};

/** @typedef {string[]} Word the pieces of search text that one typed word may mean, the word itself first */

const isAscii = (text) => !/\P{ASCII}/u.test(text);
const swapped = (text, letters) => text.replace(/\P{ASCII}/gu, (letter) => letters[letter] ?? letter);
const fold = (text) => swapped(text.normalize("NFD").replace(/\p{M}/gu, "").normalize("NFC"), IN_PLAIN_LETTERS);
const partsOf = (text) => text.match(/[\p{L}\p{N}]+/gu) ?? [];
const unique = (texts) => [...new Set(texts)];
// The mark and the capitals make it match from its start only. Otherwise `ann` would find Stefan Nilsen.
const runTogether = (letters) => `^${letters.toUpperCase()}`;

/** @param {string} text */
function spellingsOf(text) {
  const lower = text.normalize("NFC").toLowerCase();
  return isAscii(lower) ? [lower] : [fold(lower), fold(swapped(lower, SPELT_OUT))];
}

/**
 * @param {string} name
 * @param {string} [inLatinLetters]
 * @returns {string} its words, each after a space
 */
export function searchText(name, inLatinLetters) {
  const words = [];
  for (const spelling of unique([inLatinLetters ?? "", ...spellingsOf(name)])) {
    for (const word of spelling.split(" ")) {
      const parts = partsOf(word);
      words.push(word, parts.join(""), ...parts.slice(1));
    }
    const parts = partsOf(spelling).slice(0, MOST_WORDS_RUN_TOGETHER);
    for (let at = 0; at < parts.length - 1; at++) words.push(runTogether(parts.slice(at).join("")));
  }
  return ` ${unique(words).filter(Boolean).join(" ")}`;
}

/**
 * @param {string} text
 * @returns {Word[]}
 */
export function wordsSought(text) {
  const typed = unique(text.toLowerCase().split(/[\s,]+/)).filter(Boolean);
  return typed.slice(0, MOST_WORDS_SOUGHT).map((word) => {
    const spellings = spellingsOf(word);
    const bare = spellings.map((spelling) => partsOf(spelling).join("")).filter(isLongEnough);
    return unique([...spellings, ...bare, ...bare.map(runTogether)]);
  });
}

/** A Chinese, Japanese or Korean sign stands for a syllable, which the server spells with two letters or more. */
export const lettersIn = (word) => word.length + (word.match(/[\u3040-\ud7ff]/g)?.length ?? 0);

const isLongEnough = (word) => lettersIn(word) >= FEWEST_LETTERS_RUN_TOGETHER;

/**
 * A slip is a letter that is wrong, missing, too many, or swapped with the next.
 * @param {Word} word
 * @returns {RegExp | undefined} for the words that start like it but for one slip
 */
export function slipsOf([typed]) {
  if (!WITH_A_SLIP.test(typed)) return undefined;
  const slips = [...typed].flatMap((letter, at) => {
    const [before, after] = [typed.slice(0, at), typed.slice(at + 1)];
    return [
      `${before}[a-z]?${after}`,
      `${before}[a-z]${letter}${after}`,
      before + after.slice(0, 1) + letter + after.slice(1),
    ];
  });
  return new RegExp(` (?:${slips.join("|")})`);
}
