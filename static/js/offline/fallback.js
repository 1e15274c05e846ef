// Answers as the server does: from the server while it is quick, otherwise from the bundle under the same nonce.
import { decide, follow } from "./deciding.js";
import { searchNames } from "./names.js";
import { foundHtml, resultHtml, undoneHtml } from "./rendering.js";

const PATIENCE_MS = 1500;

export class Fallback {
  /**
   * @param {import("./contact.js").Contact} contact
   * @param {Promise<unknown>} loaded settles once the bundle and the journal are read from the disk
   */
  constructor(contact, loaded) {
    const { server, bundle, journal } = contact;
    this.contact = contact;
    this.loaded = loaded;
    this.server = server;
    this.bundle = bundle;
    this.journal = journal;
  }

  /** @param {import("../scanning/server.js").Scan} sent */
  async scan(sent) {
    await this.loaded;
    const { identifier = "", person, action, quantity, notes, nonce, "items[]": item } = sent;
    const scan = { identifier, person, action, quantity, notes, nonce, items: item ? [Number(item)] : undefined };
    // The server cannot decide for someone whose last scan it has not been told of.
    const found = this.bundle.head && (await this.bundle.find(scan, this.contact.now));
    const isAhead =
      found && this.#ownScans.some(({ waiting, effect }) => waiting && effect?.personId === found.person.id);
    const reply = isAhead ? undefined : await this.#try((patience) => this.server.scan(sent, patience));
    if (!reply) return this.#decide(scan);
    if (reply.done && this.bundle.head) await this.#follow(scan, reply.done);
    return reply;
  }

  /** @param {string} nonce */
  async undo(nonce) {
    const entry = this.journal.get(nonce);
    if (!entry) return this.#heard(await this.server.undo(nonce));
    const reply = entry.decidedHere ? undefined : await this.#try((patience) => this.server.undo(nonce, patience));
    if (reply && reply.html === undefined) return reply;
    // By the clock as it stood at the scan, since one correction serves both times.
    const undoneAt = this.contact.now - this.contact.clock.errorAt(entry);
    await this.journal.write([{ ...(this.journal.get(nonce) ?? entry), undoneAt, waiting: !reply }]);
    if (!reply) this.contact.ask();
    return reply ?? { html: undoneHtml() };
  }

  /** @param {string} text */
  async search(text) {
    await this.loaded;
    if (this.bundle.head?.pii_level !== "full") return this.#heard(await this.server.search(text));
    return (
      (await this.#try((patience) => this.server.search(text, patience))) ?? {
        html: foundHtml(searchNames(this.bundle, text)),
      }
    );
  }

  /** The server's reply, or undefined if the device should answer by itself. */
  async #try(request) {
    if (!this.bundle.head) return this.#heard(await request());
    if (this.contact.state === "offline") return undefined; // The queue must not wait 1.5 s for each badge.
    const reply = this.#heard(await request(PATIENCE_MS));
    return reply.status === 0 && this.bundle.head ? undefined : reply;
  }

  #heard(reply) {
    this.contact.heard(reply);
    return reply;
  }

  async #decide(scan) {
    const { answer, given, effect } = await decide(this.bundle, this.#ownScans, scan, this.contact.now);
    // Stored before it is shown, so that no meal is handed over that a flat battery could make us forget.
    await this.#note(scan, answer, given, { effect, waiting: true, decidedHere: true });
    this.contact.ask();
    return { html: resultHtml(answer, this.bundle.head?.post, Boolean(effect), scan.identifier) };
  }

  async #follow(scan, done) {
    const effect = await follow(this.bundle, this.#ownScans, scan, done, this.contact.now);
    // Not awaited: the server has it, and the answer should show at once.
    this.#note({ ...scan, identifier: "" }, { ...done, result: "granted" }, done.given, {
      effect,
      scanId: done.scan_id,
      waiting: false,
    });
  }

  #note({ items, ...scan }, { scan_type, result, reason }, given, state) {
    const row = { ...scan, action: scan_type, result, reason, given: result === "granted" ? given : undefined };
    const { checkpoint, clock } = this.contact;
    return this.journal.add({
      nonce: scan.nonce,
      checkpoint,
      page: this.server.prefix,
      ...clock.stamp(),
      row,
      ...state,
    });
  }

  get #ownScans() {
    return this.journal.all.filter(({ checkpoint }) => checkpoint === this.contact.checkpoint);
  }
}
