// Answers as the server does: from the server while it is quick, otherwise from the bundle under the same nonce.
import { decide, findSupervisor, follow, unitsWith } from "./deciding.js";
import { searchNames } from "./names.js";
import { foundHtml, resultHtml, undoneHtml, unitsHtml, word } from "./rendering.js";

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
    const { identifier = "", person, action, quantity, unit, notes, nonce, "items[]": item, refused } = sent;
    const scan = { identifier, person, action, quantity, unit, notes, nonce, items: item ? [Number(item)] : undefined };
    const found = this.bundle.head && (await this.bundle.find(scan, this.contact.now));
    if (this.bundle.head?.units?.length && identifier && !found) {
      const units = unitsWith(this.bundle, this.journal.all, identifier, this.contact.now);
      if (units.length) return { html: unitsHtml(units) };
    }
    // The server cannot decide for someone whose last scan it has not been told of, nor override a refusal that it lacks.
    const isAhead =
      found && this.contact.toSend.some((own) => own.effect?.personId === found.person.id || own.nonce === refused);
    const reply = isAhead ? undefined : await this.#try((patience) => this.server.scan(sent, patience));
    if (!reply) return refused ? this.#override(scan, sent, found) : this.#decide(scan);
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

  /**
   * @param {import("../scanning/server.js").Overriding} overriding
   * @param {import("./bundle.js").Found | undefined} found whom it is for
   */
  async #override(scan, overriding, found) {
    const { refused: nonce, reason, supervisor } = overriding;
    const badgeOf = (refusedId) => findSupervisor(this.bundle, supervisor, refusedId, this.contact.now);
    if (supervisor && !(await badgeOf(found?.person.id)))
      return { status: 403, message: word((await badgeOf(undefined)) ? "own_refusal" : "no_supervisor") };
    return this.#decide(scan, { nonce, reason, supervisor });
  }

  async #decide(scan, override) {
    const { head } = this.bundle;
    const asked = { ...scan, override: Boolean(override) };
    const { answer, given, effect } = await decide(this.bundle, this.journal.all, asked, this.contact.now);
    // Stored before it is shown, so that no meal is handed over that a flat battery could make us forget.
    await this.#note(head, { ...scan, override }, answer, given, { effect, waiting: true, decidedHere: true });
    this.contact.ask();
    const photoUrl = await this.contact.photos.urlOf(answer.participant);
    return { html: resultHtml(answer, head, { canUndo: Boolean(effect), scanned: scan.identifier, photoUrl }) };
  }

  async #follow(scan, done) {
    const { head } = this.bundle;
    const effect = await follow(this.bundle, this.journal.all, scan, done, this.contact.now);
    // Not awaited: the server has it, and the answer should show at once.
    this.#note(head, { ...scan, identifier: "" }, { ...done, result: "granted" }, done.given, {
      effect,
      scanId: done.scan_id,
      waiting: false,
    });
  }

  /** The row says what the checkpoint was, since that may change before it is sent. */
  #note({ name: place, post }, scan, { scan_type, result, reason }, given, state) {
    const row = {
      ...scan,
      ...{ action: scan_type, result, reason, given: result === "granted" ? given : undefined },
      ...{ checkpoint_type: post.checkpoint_type, zone_id: post.zone_id },
    };
    const { checkpoint, clock } = this.contact;
    const where = { checkpoint, page: this.server.prefix, effect: state.effect && { ...state.effect, place } };
    return this.journal.add({ nonce: scan.nonce, ...clock.stamp(), row, ...state, ...where });
  }
}
