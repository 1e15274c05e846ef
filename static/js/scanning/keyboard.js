// Codes that are typed: by hand, or by a USB or Bluetooth scanner whatever has the focus.

// No hand keeps up either pace for so many keys.
const QUICK = { gapMs: 60, keys: 4 };
const SLOW = { gapMs: 150, keys: 16 };

/** @param {KeyboardEvent} event */
const endsACode = ({ key, shiftKey }) => key === "Enter" || (key === "Tab" && !shiftKey);

/**
 * @param {HTMLFormElement} form
 * @param {HTMLInputElement} input
 * @param {(code: string) => void} onCode
 */
export function listenToKeys(form, input, onCode) {
  const bursts = [QUICK, SLOW].map((pace) => ({ ...pace, text: "" }));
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
    for (const burst of bursts) if (timeStamp - lastKeyAt > burst.gapMs) burst.text = "";
    if (key?.length === 1 && !event.ctrlKey && !event.metaKey && !event.repeat) {
      for (const burst of bursts) burst.text += key;
      lastKeyAt = timeStamp;
      // Moving the focus on the first character also keeps the scanner's closing Enter away from any button.
      if (!inText && key !== " ") input.focus();
    } else if (endsACode(event) && inText) {
      const scanned = bursts.findLast(({ text, keys }) => text.length >= keys)?.text;
      lastKeyAt = -Infinity;
      if (scanned && target !== input) {
        // It was typed into the search or a note.
        target.value = target.value.slice(0, -scanned.length);
        input.value = scanned;
        input.focus();
      } else if (target !== input || !input.value.trim()) return;
      event.preventDefault();
      form.requestSubmit();
    }
  });
}
