// This device's scans: those that wait to be sent, and those that the bundle may not hold yet.
import { transact } from "./database.js";

/**
 * `row` is what a sync sends, and with `waiting` all that a later release needs in order to send it.
 * @typedef {import("./gathering.js").OwnScan & import("./clock.js").Stamp & {nonce: string, order: number, checkpoint: number, page: string, row: object, waiting: boolean, decidedHere?: boolean, rejected?: string}} Entry
 */

export class Journal extends EventTarget {
  /** @type {Map<string, Entry>} oldest first */
  #entries = new Map();
  #unsaved = new Set();
  #order = 0;
  #isUsable = true;
  #tabs = new BroadcastChannel("stagedoor-scans");

  /** Sends "change". */
  constructor() {
    super();
    this.#tabs.onmessage = ({ data: { put, removed } }) => this.#remember(put, removed);
  }

  async load() {
    try {
      const stored = await transact("scans", "readwrite", (store) => store.getAll());
      // What was rejected gets another try, as the server may have been upgraded since.
      const again = (entry) => (entry.rejected ? { ...entry, waiting: true, rejected: undefined } : entry);
      this.#remember(stored.sort((one, other) => one.order - other.order).map(again), []);
    } catch {
      this.#isUsable = false;
    }
  }

  /** Whether all of it would outlast the page. */
  get isKept() {
    return this.#isUsable && !this.#unsaved.size;
  }

  get all() {
    return [...this.#entries.values()];
  }

  get waiting() {
    return this.all.filter(({ waiting }) => waiting);
  }

  /** Those that wait, and those that the server did not accept. */
  get unsent() {
    return this.all.filter(({ waiting, rejected }) => waiting || rejected);
  }

  /** @param {string} nonce */
  get(nonce) {
    return this.#entries.get(nonce);
  }

  /** @param {Omit<Entry, "order">} entry */
  add(entry) {
    return this.write([{ ...entry, order: Math.max(this.#order + 1, Date.now()) }]);
  }

  /**
   * What cannot be stored stays in memory, and is tried again with the next write.
   * @param {Entry[]} put
   * @param {string[]} removed nonces
   */
  async write(put, removed = []) {
    if (!put.length && !removed.length) return;
    this.#remember(put, removed);
    this.#tabs.postMessage({ put, removed });
    const nonces = [...this.#unsaved, ...put.map(({ nonce }) => nonce), ...removed];
    const save = (store) => {
      for (const nonce of nonces) {
        if (this.get(nonce)) store.put(this.get(nonce));
        else store.delete(nonce);
      }
    };
    const isSaved = await transact("scans", "readwrite", save)
      .catch(() => transact("scans", "readwrite", save))
      .then(
        () => true,
        () => false,
      );
    for (const nonce of nonces) this.#unsaved[isSaved ? "delete" : "add"](nonce);
    this.dispatchEvent(new Event("change"));
  }

  #remember(put, removed) {
    for (const entry of put) {
      this.#entries.set(entry.nonce, entry);
      this.#order = Math.max(this.#order, entry.order);
    }
    for (const nonce of removed) this.#entries.delete(nonce);
    this.dispatchEvent(new Event("change"));
  }
}
