// Codes that are typed: by hand, or by a USB or Bluetooth scanner whatever has the focus.

const DOUBLE_READ_MS = 1500;

/**
 * @param {HTMLFormElement} form
 * @param {HTMLInputElement} input
 * @param {(code: string) => void} onCode
 */
export function listenToKeys(form, input, onCode) {
  let last = { code: "", at: -Infinity };

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const code = input.value.trim();
    input.value = "";
    const isDoubleRead = code === last.code && Date.now() - last.at < DOUBLE_READ_MS;
    last = { code, at: Date.now() };
    if (code && !isDoubleRead) onCode(code);
  });

  // Moving the focus on the first character also keeps the scanner's closing Enter away from any button.
  document.addEventListener("keydown", (event) => {
    const isCharacter = event.key?.length === 1 && event.key !== " " && !event.ctrlKey && !event.metaKey;
    if (isCharacter && !event.target.matches("input, textarea")) input.focus();
  });
}
