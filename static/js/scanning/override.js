// Overriding a refusal: its reason, and then a supervisor's badge unless the operator is one.

const WAITS_FOR_THE_BADGE_MS = 60000; // Later, a badge is the next person's.

export class Override {
  /** @type {{prompt: Element, scan: import("./server.js").Scan} | undefined} */
  #waiting;

  /**
   * @param {import("./scans.js").Scans} scans
   * @param {import("./screen.js").Screen} screen
   */
  constructor(scans, screen) {
    this.scans = scans;
    this.screen = screen;
    // Someone else's badge came into view, so the right one may still follow.
    scans.addEventListener("no-supervisor", (/** @type {CustomEvent} */ { detail }) =>
      this.#askForTheBadge(detail.scan, detail.message),
    );
  }

  /** @param {HTMLElement} button on the refusal that is on the screen */
  begin(button) {
    const { override: by, scanType: action, refusedFor } = button.dataset;
    const [{ nonce: refused, ...scan }, refusal] = [this.scans.shown, button.closest(".verdict")];
    const textOf = (selector, inside = refusal) => inside.querySelector(selector)?.textContent;
    const rows = refusedFor ? [...refusal.querySelectorAll(".item-denied")] : [];
    const about = [textOf(".verdict-person strong"), textOf(".verdict-message")];
    this.screen.template("ask-reason", about.filter(Boolean).join(" · "));
    const form = this.screen.element.querySelector("form");
    const [item, reason] = form.querySelectorAll("select, input");
    item.append(...rows.map((row) => new Option(textOf("strong", row), row.dataset.item)));
    Object.assign(item, { value: refusedFor, hidden: rows.length < 2 });
    this.screen.fit();
    reason.focus();
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      const asked = { ...scan, action, "items[]": item.value || undefined, refused, reason: reason.value.trim() };
      if (by === "badge") this.#askForTheBadge(asked);
      else this.scans.send(asked);
    });
  }

  /**
   * @param {string} code
   * @returns {boolean} whether it was taken as the supervisor's badge
   */
  take(code) {
    if (!this.#waiting?.prompt.isConnected) return false;
    this.scans.send({ ...this.#waiting.scan, supervisor: code });
    this.#waiting = undefined;
    return true;
  }

  #askForTheBadge(scan, trouble) {
    if (trouble) this.screen.fail("ask-supervisor", trouble);
    else this.screen.template("ask-supervisor");
    this.screen.clearAfter(WAITS_FOR_THE_BADGE_MS);
    this.#waiting = { prompt: this.screen.element.firstElementChild, scan };
  }
}
