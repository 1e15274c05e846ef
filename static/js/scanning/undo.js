// The undo button: for the last scan that changed something, while the window lasts, and after asking.

/** @typedef {{nonce: string, what: string, at: number}} Undoable */

/**
 * @param {HTMLButtonElement} button
 * @param {import("./scans.js").Scans} scans
 * @param {import("./screen.js").Screen} screen
 */
export function offerUndo(button, scans, screen) {
  const windowMs = Math.min(Number(button.dataset.seconds) * 1000, 2 ** 31 - 1);
  let last, timer;

  /** @param {Undoable | null} scan */
  function offer(scan) {
    const leftMs = scan ? Math.min(windowMs, scan.at + windowMs - Date.now()) : 0;
    last = leftMs > 0 ? scan : null;
    button.disabled = !last;
    keep(last);
    clearTimeout(timer);
    if (last) timer = setTimeout(() => offer(null), leftMs);
  }

  scans.addEventListener("done", (/** @type {CustomEvent} */ event) => offer({ ...event.detail, at: Date.now() }));
  scans.addEventListener("undone", () => offer(null));
  offer(kept());

  button.addEventListener("click", () => {
    const { nonce, what } = last;
    screen.template("ask-undo", what);
    screen.element.querySelector("[data-yes]").addEventListener("click", () => scans.undo(nonce), { once: true });
  });
}

// It holds a name, so it is kept for this tab alone, and no longer than the window.
const KEY = `undo ${location.pathname}`;

function kept() {
  try {
    return JSON.parse(sessionStorage.getItem(KEY));
  } catch {
    return null;
  }
}

function keep(scan) {
  try {
    sessionStorage.setItem(KEY, JSON.stringify(scan));
  } catch {
    // It then lasts as long as the page.
  }
}
