// Small photos for answers without the server. They are fetched one by one, and kept only while the bundle names them.
import { transact } from "./database.js";
import { hasRoom, scopeOf } from "./installing.js";

const MOST_BYTES = 50_000_000; // For all that this browser keeps.
const SHORTEST_PAUSE_MS = 100;
const PAUSE_FOR_EACH_MS = 4; // So a server or a network that is busy is asked less often.

/** @typedef {[shelf: string, uuid: string, version: string, bytes: number]} Key in the store of the bundles */

export class Photos extends EventTarget {
  /** @type {Map<string, Key>} by uuid */
  #kept = new Map();
  /** The versions that the server does not have. */
  #missing = new Set();
  #bytesElsewhere = 0;
  #isFetching = false;
  /** How many people in the bundle have a photo. */
  wanted = 0;
  mostBytes = MOST_BYTES;

  /**
   * Sends "change".
   * @param {import("../scanning/server.js").Server} server
   * @param {import("./bundle.js").Bundle} bundle
   */
  constructor(server, bundle) {
    super();
    this.server = server;
    this.bundle = bundle;
    this.shelf = `${scopeOf(server.prefix)}photos`; // A phone's checkpoints share them.
  }

  get count() {
    return this.#kept.size;
  }

  get bytes() {
    return total([...this.#kept.values()]) + this.#bytesElsewhere;
  }

  async load() {
    const keys = (await transact("bundles", "readonly", (store) => store.getAllKeys()).catch(() => [])).filter(
      (key) => key.length === 4,
    );
    this.#kept = new Map(keys.filter(([shelf]) => shelf === this.shelf).map((key) => [key[1], key]));
    this.#bytesElsewhere = total(keys) - total([...this.#kept.values()]);
    this.wanted = this.#pictured().length;
  }

  /**
   * @param {import("./bundle.js").Person | null} person
   * @returns {Promise<string | undefined>}
   */
  async urlOf(person) {
    const key = this.#kept.get(person?.uuid);
    if (!key || key[2] !== person.photo) return undefined;
    const picture = await transact("bundles", "readonly", (store) => store.get(key)).catch(() => undefined);
    return picture && `data:image/jpeg;base64,${btoa(String.fromCharCode(...new Uint8Array(picture)))}`;
  }

  /** Removes those that the bundle no longer names. */
  async prune() {
    await this.load(); // Another tab may have added some.
    const versions = new Map(this.#pictured().map(({ uuid, photo }) => [uuid, photo]));
    await this.#remove([...this.#kept.values()].filter(([, uuid, version]) => versions.get(uuid) !== version));
  }

  /** It ends when all are here, the cap is reached, or the server does not answer. */
  async fetchLacking() {
    if (this.#isFetching) return;
    this.#isFetching = true;
    await this.#fetchEach().catch(() => {}); // The storage is full.
    this.#isFetching = false;
  }

  async #fetchEach() {
    const lacking = this.#pictured().filter(({ uuid, photo }) => !this.#kept.has(uuid) && !this.#missing.has(photo));
    const holdsSomething = ({ holdings }) => Math.sign(Object.keys(holdings).length);
    let largest = 0;
    for (const key of this.#kept.values()) largest = Math.max(largest, key[3]);
    // Those who are expected at this checkpoint come first.
    for (const { id, uuid, photo } of lacking.sort((one, other) => holdsSomething(other) - holdsSomething(one))) {
      if (this.bytes + largest > this.mostBytes || !(await hasRoom())) return;
      const askedAt = performance.now();
      const { picture, status } = await this.server.photo(uuid);
      const pause = Math.max(SHORTEST_PAUSE_MS, PAUSE_FOR_EACH_MS * (performance.now() - askedAt));
      if (status === 404) this.#missing.add(photo);
      else if (!picture || this.bytes + picture.byteLength > this.mostBytes) return;
      else if (this.bundle.people.get(id)?.photo === photo) await this.#put(uuid, photo, picture);
      largest = Math.max(largest, picture?.byteLength ?? 0);
      await new Promise((resolve) => setTimeout(resolve, pause));
    }
  }

  async #put(uuid, version, picture) {
    /** @type {Key} */
    const key = [this.shelf, uuid, version, picture.byteLength];
    await transact("bundles", "readwrite", (store) => store.put(picture, key));
    this.#kept.set(uuid, key);
    this.dispatchEvent(new Event("change"));
  }

  /** @param {Key[]} keys */
  async #remove(keys) {
    if (!keys.length) return;
    for (const [, uuid] of keys) this.#kept.delete(uuid);
    const remove = (store) => {
      for (const key of keys) store.delete(key);
    };
    await transact("bundles", "readwrite", remove).catch(() => {});
    this.dispatchEvent(new Event("change"));
  }

  #pictured() {
    return [...this.bundle.people.values()].filter(({ photo }) => photo);
  }
}

/** @param {Key[]} keys */
const total = (keys) => keys.reduce((sum, key) => sum + key[3], 0);
