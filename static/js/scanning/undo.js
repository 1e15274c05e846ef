// The undo button: for the last scan that changed something, while the window lasts, and after asking.

/**
 * @param {HTMLButtonElement} button
 * @param {import("./scans.js").Scans} scans
 * @param {import("./screen.js").Screen} screen
 */
export function offerUndo(button, scans, screen) {
  const windowMs = Math.min(Number(button.dataset.seconds) * 1000, 2 ** 31 - 1);
  let last, timer;

  scans.addEventListener("done", (/** @type {CustomEvent} */ event) => {
    last = event.detail;
    button.disabled = windowMs === 0;
    clearTimeout(timer);
    timer = setTimeout(() => (button.disabled = true), windowMs);
  });
  scans.addEventListener("undone", () => (button.disabled = true));

  button.addEventListener("click", () => {
    const { nonce, what } = last;
    screen.template("ask-undo", what);
    screen.element.querySelector("[data-yes]").addEventListener("click", () => scans.undo(nonce), { once: true });
  });
}
