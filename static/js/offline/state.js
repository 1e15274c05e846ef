// Shows how things stand: the pill, the warnings under it, and the panel behind it.
import { saveAsFiles } from "./saving.js";

const EVERY_MS = 5000;
const FRESH_MS = 60000; // While online, younger data is not worth a mention.
/** @type {[unit: string, fromSeconds: number, seconds: number][]} */
const UNITS = [
  ["day", 2 * 86400, 86400],
  ["hour", 2 * 3600, 3600],
  ["minute", 60, 60],
  ["second", 0, 1],
];

const fill = (text, values) => text.replace(/\{(\w+)\}/g, (_, name) => values[name]);

export class State {
  /** Whether the service worker has the page. Undefined until it has said. */
  isInstalled;
  hasRoom = true;
  #saved = new Set();
  #wasEnded = false;

  /** @param {import("./contact.js").Contact} contact */
  constructor(contact) {
    const [pill, panel] = ["pill", "state"].map((id) => document.getElementById(id));
    this.contact = contact;
    this.pill = pill;
    this.panel = panel;
    pill.addEventListener("click", () => this.open(panel.hidden));
    panel.querySelector("[data-close]").addEventListener("click", () => this.open(false));
    panel.querySelector("[data-save]").addEventListener("click", () => this.#save());
    panel.querySelector("[data-remove]").addEventListener("click", () => this.#removeSaved());
    for (const source of [contact, contact.journal, contact.photos])
      source.addEventListener("change", () => this.show());
    setInterval(() => this.show(), EVERY_MS);
  }

  /** @param {boolean} isOpen */
  open(isOpen) {
    this.panel.hidden = !isOpen;
    this.pill.setAttribute("aria-expanded", isOpen);
  }

  show() {
    const { state, why, bundle, journal, photos, now } = this.contact;
    const [unsent, stuck] = [journal.unsent, this.#stuck];
    const rejected = unsent.filter((entry) => entry.rejected);
    const hasStorage = journal.isKept && bundle.isKept && this.hasRoom;
    const truths = {
      [state]: true,
      offline: state === "offline" && bundle.head,
      "no-data": state === "offline" && !bundle.head,
      ready: bundle.head && hasStorage && this.isInstalled,
      insecure: !isSecureContext,
      "no-storage": isSecureContext && !hasStorage,
      "not-installed": isSecureContext && hasStorage && this.isInstalled === false,
      "run-out": bundle.head && now >= Date.parse(bundle.head.valid_until),
      photos: photos.wanted,
      empty: !unsent.length,
      unsent: unsent.length,
      rejected: rejected.length,
      stuck: stuck.length && state !== "ended",
      saved: stuck.some(({ nonce }) => this.#saved.has(nonce)),
    };
    for (const element of document.querySelectorAll("[data-when]")) {
      element.hidden = !element.dataset.when.split(" ").every((name) => truths[name]);
    }
    const values = { count: unsent.length, rejected: rejected.length, reason: rejected[0]?.rejected };
    Object.assign(values, { kept: photos.count, wanted: photos.wanted, megabytes: photos.mostBytes / 1e6 });
    for (const element of this.panel.querySelectorAll("[data-text]"))
      element.textContent = fill(element.dataset.text, values);
    this.panel.querySelector("[data-why]").textContent = why;
    const isEnded = state === "ended";
    if (isEnded !== this.#wasEnded) this.open(isEnded);
    this.#wasEnded = isEnded;
    this.pill.toggleAttribute("data-ready", Boolean(truths.ready));
    this.#showPill();
  }

  #showPill() {
    const { state, bundle, journal, now, scanningEnabled } = this.contact;
    const words = this.pill.dataset;
    const isOff = scanningEnabled === undefined ? words.state === "stopped" : !scanningEnabled;
    const shown = state === "online" && isOff ? "stopped" : state;
    // Only on a change, as a screen reader reads it out.
    if (words.state !== shown) {
      words.state = shown;
      this.pill.firstElementChild.textContent = words[shown];
    }
    const [count, age] = [journal.waiting.length, bundle.head && now - Date.parse(bundle.head.generated_at)];
    const details = [count && fill(words.waiting, { count })];
    if (bundle.head) details.push((state !== "online" || age > FRESH_MS) && fill(words.age, { age: inWords(age) }));
    else if (state !== "ended" && isSecureContext) details.push(state === "online" ? words.loading : words.noData);
    this.pill.lastElementChild.textContent = details.filter(Boolean).join(" · ");
  }

  get #stuck() {
    const { journal, closed } = this.contact;
    return journal.unsent.filter(({ rejected, checkpoint }) => rejected || closed.has(checkpoint));
  }

  #save() {
    const { journal, clock } = this.contact;
    saveAsFiles(journal.unsent, clock);
    this.#saved = new Set(journal.unsent.map(({ nonce }) => nonce));
    this.show();
  }

  #removeSaved() {
    this.contact.journal.write(
      [],
      this.#stuck.map(({ nonce }) => nonce).filter((nonce) => this.#saved.has(nonce)),
    );
  }
}

function inWords(ms) {
  const seconds = Math.max(0, ms / 1000);
  const [unit, , size] = UNITS.find(([, least]) => seconds >= least);
  return Math.floor(seconds / size).toLocaleString(document.documentElement.lang, {
    style: "unit",
    unit,
    unitDisplay: "short",
  });
}
