// Takes scans and undos one at a time, from the server to the screen.
import { deviceId, randomId } from "./identity.js";

const RETRY_MS = 120000; // Later than this, the same badge has come back for more.
const LONGEST_SENT = 2000; // Far more than any code, so a longer text is refused just the same.

/** @typedef {import("./server.js").Scan} Scan */

export class Scans extends EventTarget {
  #queue = Promise.resolve();
  /** @type {Scan | undefined} the one whose answer is on the screen */
  shown;
  /** @type {Map<string, {nonce: string, at: number}>} those that had no answer, by whom and what they were for */
  #unanswered = new Map();

  /**
   * Sends "done", with the nonce and a description, when a scan changed something; "undone"; and "no-supervisor".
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
    const [identifier, supervisor] = [scan.identifier, scan.supervisor].map((code) => code?.slice(0, LONGEST_SENT));
    this.#inTurn(() => this.#ask({ ...scan, identifier, supervisor }));
  }

  /** @param {Scan} asked for the person on the screen */
  sendForShown(asked) {
    this.send({ identifier: this.shown.identifier, person: this.shown.person, ...asked });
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
    const key = JSON.stringify([
      scan.identifier,
      scan.person,
      scan.action,
      scan["items[]"],
      scan.quantity,
      scan.unit,
      scan.refused,
    ]);
    const earlier = this.#unanswered.get(key);
    const isRetry = earlier && (scan.nonce === earlier.nonce || Date.now() - earlier.at < RETRY_MS);
    const sent = { ...scan, nonce: isRetry ? earlier.nonce : randomId() };
    this.shown = sent;
    const reply = await this.server.scan({ ...sent, device_id: deviceId });
    const verdict = this.screen.answer(reply.html ?? "");
    if (!verdict) {
      this.#unanswered.set(key, { nonce: sent.nonce, at: Date.now() });
      const { status, message } = reply;
      if (status === 403 && scan.supervisor)
        return this.dispatchEvent(new CustomEvent("no-supervisor", { detail: { scan, message } }));
      return this.screen.fail(status ? (scan.refused ? "not-overridden" : "refused") : "failed", message);
    }
    this.#unanswered.delete(key);
    if (verdict.undo)
      this.dispatchEvent(new CustomEvent("done", { detail: { nonce: sent.nonce, what: verdict.undo } }));
  }
}
