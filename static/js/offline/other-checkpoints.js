// A paired phone's other checkpoints. Their pages and bundles are kept too, so that it can change to one offline.
import { recall, remember } from "../scanning/remembered.js";
import { keepAnotherPage } from "./installing.js";
import { KeptBundle } from "./kept-bundle.js";

const MOST_KEPT = 5; // Each takes as much storage, and as much of the server's time, as the one that is open.

/** @typedef {{id: number, name: string, page: string, isReady?: boolean}} Checkpoint */

export class OtherCheckpoints {
  /** @type {Checkpoint[]} all that the phone is paired with */
  all;

  /**
   * @param {import("../scanning/server.js").Server} server
   * @param {string} worker its address
   * @param {boolean} isPaired
   */
  constructor(server, worker, isPaired) {
    this.server = server;
    this.worker = worker;
    this.all = isPaired ? JSON.parse(recall("checkpoints") ?? "[]") : [];
  }

  get others() {
    return this.all.filter(({ page }) => page !== this.server.prefix);
  }

  /** @param {Checkpoint[]} checkpoints as the server lists them */
  async become(checkpoints) {
    const gone = this.others.filter(({ page }) => !checkpoints.some((each) => each.page === page));
    this.all = checkpoints.map((each) => ({ ...this.all.find(({ page }) => page === each.page), ...each }));
    this.#remember();
    for (const { page } of gone) await new KeptBundle(page).forget();
  }

  /** Call it when the open page's own bundle is up to date. */
  async refresh() {
    if (!this.all.length) return;
    this.#mark(this.server.prefix, true);
    for (const { page } of this.others.slice(0, MOST_KEPT)) {
      const kept = new KeptBundle(page);
      const sent = await kept.topUp(async (since) => (await this.server.bundle(since, page)).json);
      if (!this.all.some((each) => each.page === page))
        await kept.forget(); // Access ended meanwhile.
      // A whole bundle follows a change of the set-up, which may have changed the page's buttons too.
      else if (sent) this.#mark(page, kept.isKept && (await keepAnotherPage(this.worker, page, sent.whole)));
    }
  }

  #mark(page, isReady) {
    this.all = this.all.map((each) => (each.page === page ? { ...each, isReady } : each));
    this.#remember();
  }

  #remember() {
    remember("checkpoints", JSON.stringify(this.all));
  }
}
