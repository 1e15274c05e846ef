// data-takes-codes: a scanner that ends with Tab works in this field as one that ends with Enter.

const SCANNER_GAP_MS = 130; // Slow scanners leave 80 ms between keys. A hand seldom keeps this up.
const KEYS_COMPARED = 4;

/** @type {number[]} When the latest characters came. */
let times = [];

document.addEventListener("focusin", () => (times = []));
// Some scanners hand over the whole code at once, with no keys.
document.addEventListener("input", ({ timeStamp, data }) => {
  if (data?.length > 1) times = [timeStamp];
});

document.addEventListener("keydown", (event) => {
  const { key, target, timeStamp, shiftKey } = event;
  if (key?.length === 1) times = [...times, timeStamp].slice(-KEYS_COMPARED);
  if (key !== "Tab" || shiftKey || !target.matches("[data-takes-codes]") || !target.value.trim()) return;
  const isBurst = times.length && times.every((time, index) => (times[index + 1] ?? timeStamp) - time < SCANNER_GAP_MS);
  if (!isBurst) return;
  event.preventDefault();
  times = [];
  if (target.matches("textarea")) target.setRangeText("\n", target.selectionStart, target.selectionEnd, "end");
  else target.form.requestSubmit(target.form.querySelector("[type=submit]"));
});
