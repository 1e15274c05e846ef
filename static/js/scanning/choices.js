// What the operator has chosen for the next scan: in or out, give or return, and how many.

const MOST = 1000;

export class Choices {
  #quantity = 1;
  /** @type {string | undefined} whom the quantity was last sent for */
  #takenFor;

  /** @param {HTMLElement} bar */
  constructor(bar) {
    this.bar = bar;
    for (const button of bar.querySelectorAll("[data-step]")) {
      button.addEventListener("click", () => this.#setQuantity(this.#quantity + Number(button.dataset.step)));
    }
  }

  get current() {
    return { action: this.bar.querySelector("[name=action]:checked")?.value, quantity: this.#quantity };
  }

  /**
   * Five meals for the band must not become five for the next person, even after a refusal.
   * @param {string} who
   */
  takeFor(who) {
    if (this.#takenFor !== undefined && this.#takenFor !== who) this.resetQuantity();
    this.#takenFor = who;
    return this.current;
  }

  resetQuantity() {
    this.#setQuantity(1);
  }

  #setQuantity(quantity) {
    this.#quantity = Math.min(MOST, Math.max(1, quantity));
    this.#takenFor = undefined;
    const output = this.bar.querySelector("output");
    if (!output) return;
    output.value = this.#quantity;
    output.classList.toggle("several", this.#quantity > 1);
  }
}
