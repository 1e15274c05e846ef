// Shows answers and questions over the camera's picture. It sends nothing.
import { signal } from "./feedback.js";
import { fit } from "./fitting.js";

const SLOW_MS = 300;
const SHOWN_MS = 12000; // Then a green goes, lest it be taken for the next person's.
const SHOWN_WITH_BUTTONS_MS = 120000;

export class Screen {
  #timer;

  /** @param {HTMLElement} element */
  constructor(element) {
    this.element = element;
    new ResizeObserver(() => this.fit()).observe(element);
  }

  wait() {
    this.element.inert = true; // The buttons belong to the answer before.
    this.#after(SLOW_MS, () => this.template("waiting"));
  }

  /**
   * @param {string} html
   * @returns {DOMStringMap | undefined} what the verdict says of itself, unless this is some other page
   */
  answer(html) {
    const verdict = new DOMParser().parseFromString(html, "text/html").querySelector(".verdict");
    if (!verdict) return undefined;
    this.#put(verdict);
    this.fit();
    this.clearAfter(verdict.querySelector("button") ? SHOWN_WITH_BUTTONS_MS : SHOWN_MS);
    signal(verdict.dataset.colour, verdict.dataset.kind);
    return verdict.dataset;
  }

  /**
   * @param {string} id of a <template>
   * @param {string} [message] in place of its own
   */
  template(id, message) {
    this.#put(document.getElementById(id).content.cloneNode(true));
    if (message) this.element.querySelector(".verdict-message").textContent = message;
    this.fit();
  }

  fit() {
    const verdict = this.element.querySelector(".verdict");
    if (verdict) fit(verdict);
  }

  /** @param {string} id @param {string} [message] */
  fail(id, message) {
    this.template(id, message);
    signal("grey", "failed");
  }

  clear() {
    this.#put();
  }

  /** @param {number} delay */
  clearAfter(delay) {
    this.#after(delay, () => this.clear());
  }

  #put(...nodes) {
    clearTimeout(this.#timer);
    this.element.inert = false;
    this.element.replaceChildren(...nodes);
  }

  #after(delay, action) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(action, delay);
  }
}
