// Keeps in step with the server: notices when it is gone or back, sends what waits, and refreshes the bundle.
import { FORMAT } from "./bundle.js";
import { Clock } from "./clock.js";
import { Photos } from "./photos.js";
import { sendWaiting } from "./sending.js";

const EVERY_MS = 15000;
const EVERY_MS_WHEN_CUT_OFF = 3000;
const NO_ACCESS = [401, 403, 404];

export class Contact extends EventTarget {
  /** @type {"online" | "offline" | "ended"} */
  state = "online";
  /** Why access has ended, in the server's words. */
  why = "";
  scanningEnabled;
  /** The checkpoints whose scans this device may no longer send. */
  closed = new Set();
  clock = new Clock();
  #timer;
  #isAsking = false;
  #isRefreshing = false;

  /**
   * Sends "change".
   * @param {import("../scanning/server.js").Server} server
   * @param {import("./kept-bundle.js").KeptBundle} bundle
   * @param {import("./journal.js").Journal} journal
   * @param {number} checkpoint
   * @param {import("./other-checkpoints.js").OtherCheckpoints} otherCheckpoints
   */
  constructor(server, bundle, journal, checkpoint, otherCheckpoints) {
    super();
    this.server = server;
    this.bundle = bundle;
    this.journal = journal;
    this.checkpoint = checkpoint;
    this.otherCheckpoints = otherCheckpoints;
    this.photos = new Photos(server, bundle);
  }

  /** The scans that wait and can still be sent, from whichever checkpoint. */
  get toSend() {
    return this.journal.waiting.filter(({ checkpoint }) => !this.closed.has(checkpoint));
  }

  /** The server's time, as far as the device knows it. */
  get now() {
    return this.clock.now;
  }

  start() {
    addEventListener("online", () => this.ask());
    addEventListener("offline", () => this.ask());
    document.addEventListener("visibilitychange", () => this.ask());
    this.ask();
  }

  /** @param {import("../scanning/server.js").Reply} reply to any request */
  heard({ status, message }) {
    if (status === 401) this.#end(message, status);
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
    const [waited, askedAt] = [this.journal.waiting.length, Date.now()];
    const { json, status, message } = await this.server.status(waited);
    if (NO_ACCESS.includes(status)) return this.#end(message, status);
    if (!json) return this.heard({ status: 0 });
    if (json.now) this.clock.set(Date.parse(json.now), askedAt);
    document.dispatchEvent(new CustomEvent("emergencies", { detail: json }));
    if (json.checkpoints) await this.otherCheckpoints.become(json.checkpoints);
    this.scanningEnabled = json.scanning_enabled;
    if (!json.ended) this.#become("online");
    await this.#sendAll();
    if (this.journal.waiting.length < waited) await this.server.status(this.journal.waiting.length); // For the list of devices.
    // The checkpoint is gone, or no longer this phone's. The server still took what waited for it.
    if (json.ended) return this.#end(json.ended);
    // Not before: a waiting scan may have reached the server, and would then be counted twice.
    if (!this.#ownWaiting.length && isSecureContext) this.#refresh().catch(reportError);
  }

  /** Scans from before a move to another checkpoint are sent too. */
  async #sendAll() {
    const pages = new Map(this.journal.waiting.map(({ checkpoint, page }) => [checkpoint, page]));
    for (const [checkpoint, page] of pages.set(this.checkpoint, this.server.prefix)) {
      const stoppedBy = await sendWaiting(this.journal, this.server, this.clock, checkpoint, page);
      this.closed[NO_ACCESS.includes(stoppedBy?.status) ? "add" : "delete"](checkpoint);
    }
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
      await this.bundle.update(json);
      /** @param {import("./journal.js").Entry} entry */
      const canBeUndone = ({ effect, undoneAt, at }) =>
        effect && !undoneAt && askedAt - at < json.undo_window_seconds * 1000;
      const spent = settled.filter((entry) => this.journal.get(entry.nonce) === entry && !canBeUndone(entry));
      await this.journal.write(
        [],
        spent.map(({ nonce }) => nonce),
      );
      await this.photos.prune();
      this.photos.fetchLacking(); // Not awaited: it can take an hour.
      this.dispatchEvent(new Event("change"));
      await this.otherCheckpoints.refresh();
    } finally {
      this.#isRefreshing = false;
      this.dispatchEvent(new Event("change"));
    }
  }

  get #ownWaiting() {
    return this.journal.waiting.filter(({ checkpoint }) => checkpoint === this.checkpoint);
  }

  /** A 401 ends the phone's access to every checkpoint. */
  async #end(why, status) {
    this.why = why;
    this.closed.add(this.checkpoint);
    await this.bundle.forget();
    await this.photos.prune();
    if (status === 401 && this.otherCheckpoints.all.length) await this.otherCheckpoints.become([]);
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
