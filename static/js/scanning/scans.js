// Takes scans and undos one at a time, from the server to the screen.
import { deviceId, randomId } from "./identity.js";

const RETRY_MS = 120000; // Later than this, the same badge has come back for more.
const LONGEST_SENT = 2000; // Far more than any code, so a longer text is refused just the same.

/** @typedef {import("./server.js").Scan} Scan */

export class Scans extends EventTarget {
  #queue = Promise.resolve();
  /** @type {Scan | undefined} */
  #shown;
  /** @type {Map<string, {nonce: string, at: number}>} those that had no answer, by whom and what they were for */
  #unanswered = new Map();

  /**
   * Sends "done", with the nonce and a description, when a scan changed something; and "undone".
   * @param {import("../offline/fallback.js").Fallback} server or the phone in its place
   * @param {import("./screen.js").Screen} screen
   */
  constructor(server, screen) {
    super();
    this.server = server;
    this.screen = screen;
  }

  /** @param {Scan} scan */
  send(scan) {
    this.#inTurn(() => this.#ask({ ...scan, identifier: scan.identifier?.slice(0, LONGEST_SENT) }));
  }

  /** @param {Scan} changes for the person on the screen */
  sendAgain(changes) {
    this.send({ ...this.#shown, ...changes });
  }

  /** @param {string} nonce */
  undo(nonce) {
    this.#inTurn(async () => {
      const reply = await this.server.undo(nonce);
      if (this.screen.answer(reply.html ?? "")) this.dispatchEvent(new Event("undone"));
      else this.screen.fail("not-undone", reply.message);
    });
  }

  #inTurn(task) {
    this.#queue = this.#queue
      .then(() => {
        this.screen.wait();
        return task();
      })
      .catch(reportError);
  }

  /** @param {Scan} scan */
  async #ask(scan) {
    // The same badge again after no answer is the same scan: the first may have been counted.
    const key = JSON.stringify([scan.identifier, scan.person, scan.action, scan["items[]"], scan.quantity]);
    const earlier = this.#unanswered.get(key);
    const isRetry = earlier && (scan.nonce === earlier.nonce || Date.now() - earlier.at < RETRY_MS);
    const sent = { ...scan, nonce: isRetry ? earlier.nonce : randomId() };
    this.#shown = sent;
    const reply = await this.server.scan({ ...sent, device_id: deviceId });
    const verdict = this.screen.answer(reply.html ?? "");
    if (!verdict) {
      this.#unanswered.set(key, { nonce: sent.nonce, at: Date.now() });
      return this.screen.fail(reply.status ? "refused" : "failed", reply.message);
    }
    this.#unanswered.delete(key);
    if (verdict.undo)
      this.dispatchEvent(new CustomEvent("done", { detail: { nonce: sent.nonce, what: verdict.undo } }));
  }
}
