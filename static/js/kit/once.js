// The browser's part in "a form that is sent twice acts once". The server knows a repeat by the form's key, so this
// keeps the key for a repeat, and makes a new one when a form that stays on the page is used again on purpose.
// data-repeats: on or around a button that is meant to be pressed several times in quick succession.

const FIELD = "form_key";
const DOUBLE_TAP_MS = 1000;

/** The key of each element that posts with HTMX, and when it was last answered. */
const keys = new WeakMap();

function newKey() {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
}

// A quick server has put a new form under the finger before the second half of a double tap.
document.addEventListener(
  "click",
  (event) => {
    const button = event.detail > 1 && event.target.closest("button, [type=submit]");
    const posts = button && (button.matches("[hx-post]") || (button.type === "submit" && button.form?.[FIELD]));
    if (!posts || button.closest("[data-repeats]")) return;
    event.preventDefault();
    event.stopPropagation();
  },
  { capture: true },
);

document.addEventListener("htmx:configRequest", ({ detail: { elt, verb, parameters } }) => {
  if (verb !== "post") return;
  const last = keys.get(elt);
  const pause = elt.closest("[data-repeats]") ? 0 : DOUBLE_TAP_MS;
  if (!last || performance.now() - last.answeredAt >= pause) keys.set(elt, { key: newKey() });
  parameters[FIELD] = keys.get(elt).key;
});

// Without an answer the key stays, so that trying again is a repeat.
document.addEventListener("htmx:beforeOnLoad", ({ detail: { elt, xhr } }) => {
  if (keys.has(elt) && xhr.status < 400) keys.get(elt).answeredAt = performance.now();
});

document.addEventListener("input", ({ target }) => {
  for (let elt = target; elt; elt = elt.parentElement) {
    if (keys.get(elt)?.answeredAt) keys.delete(elt);
  }
});

document.addEventListener("submit", ({ target: form, submitter, defaultPrevented }) => {
  const input = form.elements[FIELD];
  if (!input || defaultPrevented) return;
  if ((submitter?.getAttribute("formtarget") ?? form.getAttribute("target")) === "_blank") {
    setTimeout(() => (input.value = newKey()), DOUBLE_TAP_MS);
  } else if (!form.matches("[data-repeats]") && form.querySelector("input:not([type=hidden]), select, textarea")) {
    // Back fetches this page again, and the browser fills in what was typed. It must be the same form then.
    history.replaceState({ ...history.state, sent: { action: form.getAttribute("action"), key: input.value } }, "");
  }
});

const [arrival] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
const sent = history.state?.sent;
if (sent && arrival?.type === "back_forward") {
  const form = [...document.forms].find((each) => each[FIELD] && each.getAttribute("action") === sent.action);
  if (form) form[FIELD].value = sent.key;
}
