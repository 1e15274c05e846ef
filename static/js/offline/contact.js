// Keeps in step with the server: notices when it is gone or back, sends what waits, and refreshes the bundle.
import { recall, remember } from "../scanning/remembered.js";
import { FORMAT } from "./bundle.js";
import { sendWaiting } from "./sending.js";

const EVERY_MS = 15000;
const EVERY_MS_WHEN_CUT_OFF = 3000;
const CLOCK_TOLERANCE_MS = 30000;
const NO_ACCESS = [401, 403, 404];

export class Contact extends EventTarget {
  /** @type {"online" | "offline" | "ended"} */
  state = "online";
  /** Why access has ended, in the server's words. */
  why = "";
  scanningEnabled;
  /** The checkpoints whose scans this device may no longer send. */
  closed = new Set();
  #timer;
  #isAsking = false;
  #isRefreshing = false;

  /**
   * Sends "change".
   * @param {import("../scanning/server.js").Server} server
   * @param {import("./kept-bundle.js").KeptBundle} bundle
   * @param {import("./journal.js").Journal} journal
   * @param {number} checkpoint
   */
  constructor(server, bundle, journal, checkpoint) {
    super();
    this.server = server;
    this.bundle = bundle;
    this.journal = journal;
    this.checkpoint = checkpoint;
  }

  /** It outlasts the bundle, for a saved file's times. */
  get clockError() {
    return this.bundle.head?.clockError ?? Number(recall("clockError"));
  }

  /** The server's time, as far as the device knows it. */
  get now() {
    return Date.now() + this.clockError;
  }

  start() {
    addEventListener("online", () => this.ask());
    addEventListener("offline", () => this.ask());
    document.addEventListener("visibilitychange", () => this.ask());
    this.ask();
  }

  /** @param {import("../scanning/server.js").Reply} reply to any request */
  heard({ status, message }) {
    if (status === 401) this.#end(message);
    else if (status === 0 && this.state === "online") this.#become("offline");
  }

  async ask() {
    if (this.#isAsking) return;
    this.#isAsking = true;
    try {
      if (!document.hidden || this.journal.waiting.length) await this.#catchUp();
    } finally {
      this.#isAsking = false;
      this.#schedule();
    }
  }

  async #catchUp() {
    const waited = this.journal.waiting.length;
    const reply = await this.server.status(waited);
    if (NO_ACCESS.includes(reply.status)) return this.#end(reply.message);
    if (!reply.json) return this.heard({ status: 0 });
    this.scanningEnabled = reply.json.scanning_enabled;
    this.closed.delete(this.checkpoint);
    this.#become("online");
    // Scans from before a move to another checkpoint are sent too.
    const pages = new Map(this.journal.waiting.map(({ checkpoint, page }) => [checkpoint, page])).set(
      this.checkpoint,
      this.server.prefix,
    );
    for (const [checkpoint, page] of pages) {
      const stoppedBy = await sendWaiting(this.journal, this.server, checkpoint, page);
      if (NO_ACCESS.includes(stoppedBy?.status)) this.closed.add(checkpoint);
    }
    if (this.journal.waiting.length < waited) await this.server.status(this.journal.waiting.length); // For the list of devices.
    // Not before: a waiting scan may have reached the server, and would then be counted twice.
    if (!this.#ownWaiting.length && isSecureContext) this.#refresh().catch(reportError);
  }

  async #refresh() {
    if (this.#isRefreshing) return;
    this.#isRefreshing = true;
    try {
      const [settled, askedAt] = [
        this.journal.all.filter(({ waiting, rejected }) => !waiting && !rejected),
        Date.now(),
      ];
      const { json } = await this.server.bundle(this.bundle.head?.cursor);
      if (json?.format !== FORMAT || this.state === "ended") return;
      const clockError = remember("clockError", errorOfClock(Date.parse(json.generated_at), askedAt, Date.now()));
      await this.bundle.update({ ...json, clockError });
      /** @param {import("./journal.js").Entry} entry */
      const canBeUndone = ({ effect, undoneAt, at }) =>
        effect && !undoneAt && askedAt - at < json.undo_window_seconds * 1000;
      const spent = settled.filter((entry) => this.journal.get(entry.nonce) === entry && !canBeUndone(entry));
      await this.journal.write(
        [],
        spent.map(({ nonce }) => nonce),
      );
    } finally {
      this.#isRefreshing = false;
      this.dispatchEvent(new Event("change"));
    }
  }

  get #ownWaiting() {
    return this.journal.waiting.filter(({ checkpoint }) => checkpoint === this.checkpoint);
  }

  async #end(why) {
    this.why = why;
    this.closed.add(this.checkpoint);
    await this.bundle.forget();
    this.#become("ended");
  }

  #become(state) {
    const wasOnline = this.state === "online";
    this.state = state;
    if (wasOnline && state === "offline") this.#schedule();
    this.dispatchEvent(new Event("change"));
  }

  #schedule() {
    const isBehind = this.state === "offline" || (this.state === "online" && this.#ownWaiting.length);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.ask(), isBehind ? EVERY_MS_WHEN_CUT_OFF : EVERY_MS);
  }
}

/** The server read its clock between our two readings, however slow the network. */
function errorOfClock(generatedAt, askedAt, answeredAt) {
  const isRight = askedAt - CLOCK_TOLERANCE_MS <= generatedAt && generatedAt <= answeredAt + CLOCK_TOLERANCE_MS;
  return isRight ? 0 : generatedAt - askedAt;
}
