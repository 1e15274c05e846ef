// Where the browser has Web NFC, a tag's id is a code: its hex digits, as USB readers type them.

export const hasNfc = "NDEFReader" in window;

/**
 * The first time, this must follow a touch, so that the browser can ask.
 * @param {(code: string) => void} onCode
 * @param {AbortSignal} [signal]
 * @param {() => void} [onUnreadable] for a tag that was felt but gave no id
 * @returns {Promise<boolean>} whether it is listening
 */
export async function listenToNfc(onCode, signal, onUnreadable) {
  if (!hasNfc) return false;
  const reader = new NDEFReader();
  reader.addEventListener("reading", ({ serialNumber }) => {
    if (serialNumber) onCode(serialNumber.replaceAll(":", "").toUpperCase());
    else onUnreadable?.();
  });
  reader.addEventListener("readingerror", () => onUnreadable?.());
  return reader.scan({ signal }).then(
    () => true,
    () => false,
  );
}
