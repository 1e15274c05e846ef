// Search by name in the bundle, within the limits of portal/scanning/name_search.py.
import { lettersIn, searchText, slipsOf, wordsSought } from "./spellings.js";

const FEWEST_LETTERS = 3;
const MOST_RESULTS = 5;

/** @typedef {import("./bundle.js").Person} Person */
/** @typedef {{people: Person[], hasMore: boolean, near: Person[]}} FoundByName `near` are one slip away */

/** @type {WeakMap<Person, string>} */
const texts = new WeakMap();

/** @param {Person} person */
function textOf(person) {
  if (!texts.has(person)) texts.set(person, searchText(person.name, person.sort_name));
  return texts.get(person);
}

const sortName = (person) => person.sort_name ?? person.name.toLowerCase();
const inOrder = (people) =>
  people.sort((one, other) => (sortName(one) === sortName(other) ? 0 : sortName(one) < sortName(other) ? -1 : 1));

/**
 * @param {import("./bundle.js").Bundle} bundle
 * @param {string} text
 * @returns {FoundByName | undefined} undefined if the text is too short
 */
export function searchNames(bundle, text) {
  const words = wordsSought(text);
  if (lettersIn(words.map(([typed]) => typed).join("")) < FEWEST_LETTERS) return undefined;
  const [slips, exact, near] = [words.map(slipsOf), [], []];
  for (const person of bundle.people.values()) {
    if (!person.uuid) continue;
    const searched = textOf(person);
    const has = words.map((pieces) => pieces.some((piece) => searched.includes(piece)));
    if (has.every(Boolean)) exact.push(person);
    else if (has.every((isThere, n) => isThere || slips[n]?.test(searched))) near.push(person);
  }
  const people = inOrder(exact).slice(0, MOST_RESULTS);
  return { people, hasMore: exact.length > MOST_RESULTS, near: inOrder(near).slice(0, MOST_RESULTS - people.length) };
}
