// Search by name in the bundle, within the limits of portal/scanning/name_search.py.

const FEWEST_LETTERS = 3;
const MOST_RESULTS = 5;

const folded = new WeakMap();
const fold = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/** Both as it is written and as the server spells it in Latin letters, so that `odegard` finds Ødegård. */
function spellingsOf(person) {
  if (!folded.has(person))
    folded.set(person, person.sort_name ? `${person.sort_name} ${fold(person.name)}` : person.name.toLowerCase());
  return folded.get(person);
}

/**
 * @param {import("./bundle.js").Bundle} bundle
 * @param {string} text
 * @returns {{people: import("./bundle.js").Person[], hasMore: boolean} | undefined} undefined if the text is too short
 */
export function searchNames(bundle, text) {
  const words = [...new Set(fold(text).split(/[\s,]+/))];
  if (words.join("").length < FEWEST_LETTERS) return undefined;
  const found = [...bundle.people.values()].filter(
    (person) => person.uuid && words.every((word) => spellingsOf(person).includes(word)),
  );
  found.sort((one, other) => (spellingsOf(one) < spellingsOf(other) ? -1 : 1));
  return { people: found.slice(0, MOST_RESULTS), hasMore: found.length > MOST_RESULTS };
}
