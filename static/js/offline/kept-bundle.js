// The bundle on disk: its head, and its people in parts, so that a few changes do not rewrite everyone.
import { Bundle, FORMAT } from "./bundle.js";
import { transact } from "./database.js";

const MOST_PARTS = 200;

export class KeptBundle extends Bundle {
  isKept = true;

  /** @param {string} page the scan page's address: each way in has its own privacy level */
  constructor(page) {
    super();
    this.page = page;
    this.keys = IDBKeyRange.bound([page, 0], [page, Infinity]);
  }

  async load() {
    const [head, ...parts] = await transact("bundles", "readonly", (store) => store.getAll(this.keys)).catch(() => []);
    if (head?.format === FORMAT) this.add(head, parts.flat());
  }

  /**
   * Brings the bundle of a page that is not open up to date, as a rule without reading its people.
   * @param {(since: string | undefined) => Promise<import("./bundle.js").SentBundle | undefined>} download
   * @returns {Promise<import("./bundle.js").SentBundle | undefined>} what the server sent
   */
  async topUp(download) {
    const stored = await transact("bundles", "readonly", (store) => store.get([this.page, 0])).catch(() => undefined);
    const hasRoom = stored?.format === FORMAT && stored.parts < MOST_PARTS;
    if (hasRoom) this.head = stored;
    else await this.load();
    const sent = await download(this.head?.cursor);
    if (sent?.format !== FORMAT) return undefined;
    await this.update(sent, !hasRoom || sent.whole);
    return sent;
  }

  /** @param {import("./bundle.js").SentBundle} sent as the server sent it */
  async update(sent, hasEveryone = true) {
    const since = this.head?.cursor;
    const [changed, { head, page }] = [this.take(sent), this];
    const write = (store, stored) => {
      // Another tab, or a write that failed, may have left something that these changes do not follow from.
      const follows = !head.whole && stored?.cursor === since && stored.parts < MOST_PARTS;
      if (!follows && !hasEveryone) return;
      const people = follows ? changed : [...this.people.values()];
      const parts = (follows ? stored.parts : 0) + Math.sign(people.length);
      if (!follows) store.delete(this.keys);
      if (people.length) store.put(people, [page, parts]);
      store.put({ ...head, parts }, [page, 0]);
    };
    const readThenWrite = (store) => {
      store.get([page, 0]).onsuccess = ({ target }) => {
        try {
          write(store, target.result);
        } catch {
          store.transaction.abort();
        }
      };
    };
    this.isKept = await transact("bundles", "readwrite", readThenWrite).then(
      () => true,
      () => false,
    );
  }

  async forget() {
    this.clear();
    await transact("bundles", "readwrite", (store) => store.delete(this.keys)).catch(() => {});
  }
}
