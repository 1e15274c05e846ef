// Sends scans one at a time, and shows each answer.
import { signal } from "./feedback.js";
import { deviceId, randomId } from "./identity.js";

const SLOW_MS = 300;
const TIMEOUT_MS = 8000;
const SHOWN_MS = 12000; // Then a green goes, lest it be taken for the next person's.

/** @typedef {{identifier: string, action?: string, "items[]"?: string, nonce?: string}} Scan */

export class Answers {
  #queue = Promise.resolve();
  /** @type {Scan | undefined} */
  #shown;
  #unanswered = false;
  #timer;

  /**
   * @param {string} url
   * @param {HTMLElement} screen
   */
  constructor(url, screen) {
    Object.assign(this, { url, screen });
    screen.addEventListener("click", ({ target }) => this.#press(target.closest("button")));
  }

  /** @param {Scan} scan */
  send(scan) {
    this.#queue = this.#queue.then(() => this.#ask(scan));
  }

  /** @param {HTMLButtonElement | null} button */
  #press(button) {
    if (!button) return;
    button.disabled = true;
    const { action, item } = button.dataset;
    this.send(action ? { identifier: this.#shown.identifier, action, "items[]": item } : this.#shown);
  }

  /** @param {Scan} scan */
  async #ask(scan) {
    // The same badge again after no answer is the same scan: the first may have been counted.
    const isRetry = this.#unanswered && scan.identifier === this.#shown.identifier && scan.action === this.#shown.action;
    this.#shown = { ...scan, nonce: isRetry ? this.#shown.nonce : randomId() };
    this.#showLater(SLOW_MS, "waiting");
    const failure = await this.#post({ ...this.#shown, device_id: deviceId });
    clearTimeout(this.#timer);
    this.#unanswered = failure !== null;
    if (this.#unanswered) this.#show("failed", failure);
    else if (!this.screen.querySelector("button")) this.#showLater(SHOWN_MS, null);
    signal(this.screen.querySelector(".verdict").dataset.colour);
  }

  /** @returns {Promise<string | null>} null if answered; else the server's message, or "" without one */
  async #post(values) {
    let failure = "";
    const finished = ({ detail: { xhr, successful } }) => {
      const isOurs = xhr.getResponseHeader("Content-Type")?.startsWith("text/plain");
      failure = successful ? null : isOurs ? xhr.responseText : "";
    };
    this.screen.addEventListener("htmx:afterRequest", finished);
    htmx.config.timeout = TIMEOUT_MS;
    await htmx.ajax("POST", this.url, { source: this.screen, target: this.screen, values }).catch(() => {});
    this.screen.removeEventListener("htmx:afterRequest", finished);
    return failure === null && !this.screen.querySelector(".verdict") ? "" : failure;
  }

  #showLater(delay, template) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#show(template), delay);
  }

  #show(template, message) {
    this.screen.replaceChildren(...(template ? [document.getElementById(template).content.cloneNode(true)] : []));
    if (message) this.screen.querySelector(".verdict-message").textContent = message;
  }
}
