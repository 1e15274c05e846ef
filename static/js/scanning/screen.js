// Shows answers and questions over the camera's picture. It sends nothing.
import { signal } from "./feedback.js";

const SLOW_MS = 300;
const SHOWN_MS = 12000; // Then a green goes, lest it be taken for the next person's.
const SHOWN_WITH_BUTTONS_MS = 120000;

export class Screen {
  #timer;

  /** @param {HTMLElement} element */
  constructor(element) {
    this.element = element;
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
    this.#after(verdict.querySelector("button") ? SHOWN_WITH_BUTTONS_MS : SHOWN_MS, () => this.clear());
    signal(verdict.dataset.colour);
    return verdict.dataset;
  }

  /**
   * @param {string} id of a <template>
   * @param {string} [message] in place of its own
   */
  template(id, message) {
    this.#put(document.getElementById(id).content.cloneNode(true));
    if (message) this.element.querySelector(".verdict-message").textContent = message;
  }

  /** @param {string} id @param {string} [message] */
  fail(id, message) {
    this.template(id, message);
    signal("red");
  }

  clear() {
    this.#put();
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
