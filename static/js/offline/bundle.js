// The bundle in memory: the checkpoint's set-up, and its people by id and by the hash of a code.
import { readings } from "./keyboards.js";

export const FORMAT = 1; // As in portal/offline/bundles.py.
const HASH_BYTES = 10;
const DAY_MS = 24 * 3600 * 1000;
// What Python's strip() removes, which is not quite what trim() does.
// biome-ignore lint/suspicious/noControlCharactersInRegex: Python counts these as space.
const SPACE = /[\t-\r\x1c-\x20\x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]/;

/**
 * @typedef {object} Person
 * @property {number} id
 * @property {import("../engine/decision.js").Credential[]} credentials
 * @property {Record<number, any>} holdings as portal/offline/encoding.py writes them
 * @property {string} [uuid]
 * @property {string} [name]
 * @property {string} [sort_name]
 * @property {string | null} [affiliation]
 * @property {string | null} [role]
 * @property {number} [crowd_type_id]
 * @property {any[]} [shifts] each with its `title`, `starts_at` and `ends_at`
 * @property {Record<string, string>} [fields] the extra fields that the checkpoint shows, in words
 * @property {string} [photo] its version
 * @property {boolean} [blocked]
 * @property {number} [blocked_until]
 * @property {string} [block_line]
 * @property {Record<number, number | null>} [needs]
 * @property {boolean} [supervisor]
 * @property {import("../engine/zones.js").Place} [place]
 * @property {{at: number, place: string}} [last_entry]
 */

/**
 * All of a bundle but its people.
 * @typedef {object} Head
 * @property {number} format
 * @property {string} cursor
 * @property {boolean} whole
 * @property {string} generated_at
 * @property {string} valid_until
 * @property {string} name
 * @property {string} pii_level
 * @property {string} salt
 * @property {string} timezone
 * @property {number[]} day_starts
 * @property {number} last_scan_id
 * @property {"operator" | "badge" | null} [override_by]
 * @property {import("../engine/decision.js").CheckpointRules} post under the name that stored bundles have
 * @property {Record<number, CrowdType>} [crowd_types]
 * @property {Record<number, number>} stock
 * @property {(import("../engine/zones.js").Place & {people: number})[]} tallies
 * @property {Record<string, string[]>} wordings
 * @property {import("../engine/verdicts.js").Unit[]} [units]
 */

/** @typedef {{name: string, colour: string, icon: string}} CrowdType */
/** @typedef {Head & {participants: Person[], removed: Person[], allowances: object[][], shifts?: object[]}} SentBundle */
/** @typedef {{person: Person, credential: import("../engine/decision.js").Credential}} Found */

export class Bundle {
  /** @type {Head | undefined} undefined until there is a bundle */
  head;
  /** @type {Map<number, Person>} */
  people = new Map();
  #byHash = new Map();

  /**
   * Takes a bundle as the server sends it.
   * @param {SentBundle} sent
   * @returns {Person[]} the people in it, as they are kept
   */
  take({ participants, removed, allowances, shifts, ...head }) {
    const people = [...participants, ...removed];
    for (const person of people) {
      if (person.shifts) person.shifts = person.shifts.map((place) => shifts[place]);
      for (const holding of Object.values(person.holdings)) holding.allowances = allowances[holding.allowances];
    }
    if (head.whole) this.clear();
    this.add(head, people);
    return people;
  }

  add(head, people) {
    this.head = head;
    for (const person of people) {
      for (const { hash } of this.people.get(person.id)?.credentials ?? []) {
        if (this.#byHash.get(hash) === person.id) this.#byHash.delete(hash);
      }
      this.people.set(person.id, person);
      for (const { hash } of person.credentials) this.#byHash.set(hash, person.id);
    }
  }

  clear() {
    this.head = undefined;
    this.people.clear();
    this.#byHash.clear();
  }

  /**
   * @param {{identifier?: string, person?: string}} scan
   * @returns {Promise<Found | undefined>}
   */
  async find({ identifier = "", person: uuid }, now) {
    if (uuid) return this.#findByUuid(uuid, now);
    const { salt } = this.head;
    for (const code of readings(identifier)) {
      const hash = await hashOf(salt, code);
      const person = this.people.get(this.#byHash.get(hash));
      if (person) return { person, credential: person.credentials.find((each) => each.hash === hash) };
    }
    return undefined;
  }

  /**
   * @param {number} itemId
   * @param {string} code
   * @returns {string | undefined} the number of the item's unit that has this code on it
   */
  numberOf(itemId, code) {
    const units = (this.head?.units ?? []).filter(({ item_id }) => item_id === itemId);
    const numbered = (reading) => units.find(({ number }) => number.toLowerCase() === reading.trim().toLowerCase());
    return readings(code).map(numbered).find(Boolean)?.number;
  }

  /** @returns {[number, number]} the festival day that the instant lies in */
  dayAround(at) {
    const starts = this.head.day_starts;
    const next = starts.findIndex((start) => start > at);
    if (next > 0) return [starts[next - 1], starts[next]];
    const known = next === 0 ? starts[0] : starts.at(-1);
    const start = known + Math.floor((at - known) / DAY_MS) * DAY_MS;
    return [start, start + DAY_MS];
  }

  /** A good code stands for them, or else their newest, so that the scan is refused for the right reason. */
  #findByUuid(uuid, now) {
    const person = [...this.people.values()].find((each) => each.uuid === uuid);
    /** @param {import("../engine/decision.js").Credential} credential */
    const isGood = ({ status, expires_at }) => !status && !(expires_at <= now);
    const credential = person?.credentials.find(isGood) ?? person?.credentials.at(-1);
    return credential && { person, credential };
  }
}

async function hashOf(salt, code) {
  let [start, end] = [0, code.length];
  while (start < end && SPACE.test(code[start])) start++;
  while (start < end && SPACE.test(code[end - 1])) end--;
  const digest = await crypto.subtle.digest(
    "SHA-256",
    new TextEncoder().encode(salt + code.slice(start, end).toLowerCase()),
  );
  return Array.from(new Uint8Array(digest, 0, HASH_BYTES), (byte) => byte.toString(16).padStart(2, "0")).join("");
}
