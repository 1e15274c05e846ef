// What a USB reader meant, when it presses the keys of a US keyboard. It mirrors portal/credentials/keyboards.py.

const DIGIT_KEYS = ["&é\"'(-è_çà", "&é\"'(§è!çà"]; // French and Belgian.
const OTHER_KEYS = ")qaQAzwZW,?";
const MEANT = "1234567890-aqAQwzWZmM";

/**
 * @param {string} code
 * @returns {string[]} the text itself, and then what else it may stand for
 */
export function readings(code) {
  const letters = [...code];
  const layouts = DIGIT_KEYS.filter((keys) => letters.some((letter) => letter !== "-" && keys.includes(letter)));
  const read = (keys) => letters.map((letter) => MEANT[(keys + OTHER_KEYS).indexOf(letter)] ?? letter).join("");
  return [...new Set([code, ...layouts.map(read)])];
}
