// Codes that are typed: by hand, or by a USB or Bluetooth scanner whatever has the focus.

const SCANNER_GAP_MS = 60; // No hand keeps this up.
const SHORTEST_BURST = 4;

/**
 * @param {HTMLFormElement} form
 * @param {HTMLInputElement} input
 * @param {(code: string) => void} onCode
 */
export function listenToKeys(form, input, onCode) {
  let burst = "";
  let lastKeyAt = -Infinity;

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const code = input.value.trim();
    input.value = "";
    if (code) onCode(code);
  });

  document.addEventListener("keydown", (event) => {
    const { key, target, timeStamp } = event;
    const inText = target.matches("input:not([type=radio])");
    if (timeStamp - lastKeyAt > SCANNER_GAP_MS) burst = "";
    if (key?.length === 1 && !event.ctrlKey && !event.metaKey && !event.repeat) {
      burst += key;
      lastKeyAt = timeStamp;
      // Moving the focus on the first character also keeps the scanner's closing Enter away from any button.
      if (!inText && key !== " ") input.focus();
    } else if ((key === "Enter" || key === "Tab") && inText && burst.length >= SHORTEST_BURST) {
      event.preventDefault();
      if (target !== input) {
        // It was typed into the search or a note.
        target.value = target.value.slice(0, -burst.length);
        input.value = burst;
        input.focus();
      }
      burst = "";
      form.requestSubmit();
    }
  });
}
