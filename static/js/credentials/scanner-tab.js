// data-takes-codes: a scanner that ends with Tab works in this field as one that ends with Enter.

const SCANNER_GAP_MS = 130; // Slow scanners leave 80 ms between keys. A hand seldom keeps this up.
const KEYS_COMPARED = 4;

/** @type {number[]} When the latest characters came. */
let times = [];

document.addEventListener("focusin", () => (times = []));
document.addEventListener("input", ({ timeStamp }) => (times = [...times, timeStamp].slice(-KEYS_COMPARED)));

document.addEventListener("keydown", (event) => {
  const { key, target, timeStamp, shiftKey } = event;
  if (key !== "Tab" || shiftKey || !target.matches("[data-takes-codes]") || !target.value.trim()) return;
  const isBurst = times.length && times.every((time, index) => (times[index + 1] ?? timeStamp) - time < SCANNER_GAP_MS);
  if (!isBurst) return;
  event.preventDefault();
  times = [];
  if (target.matches("textarea")) target.setRangeText("\n", target.selectionStart, target.selectionEnd, "end");
  else target.form.requestSubmit(target.form.querySelector("[type=submit]"));
});
