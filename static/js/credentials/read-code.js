// data-reads-code="input-id": fills that input from the camera or an NFC tap, and sends its form.
import "./scanner-tab.js";

const dialog = document.getElementById("code-reader");

document.addEventListener("click", async ({ target }) => {
  const input = document.getElementById(target.closest("[data-reads-code]")?.dataset.readsCode);
  if (!input) return;
  // The decoder is large, and most desks use a USB scanner.
  const [{ Camera }, { decode }, { listenToNfc }] = await Promise.all([
    import("../scanning/camera.js"),
    import("../scanning/decoder.js"),
    import("../scanning/nfc.js"),
  ]);
  const [help, listening] = [dialog.querySelector("[role=status]"), new AbortController()];

  function take(code, type) {
    if (code === undefined || !dialog.open) return;
    dialog.close();
    input.value = code;
    if (type && input.form.elements.credential_type) input.form.elements.credential_type.value = type;
    input.form.requestSubmit();
  }

  dialog.showModal();
  const camera = new Camera(
    dialog.querySelector("video"),
    async (frame) => take((await decode(frame))[0]),
    ({ trouble }) => (help.hidden = !trouble),
  );
  listenToNfc((code) => take(code, "nfc"), listening.signal);
  dialog.onclose = () => {
    camera.stop();
    listening.abort();
  };
});

// data-asks-for-code="input-id": shows that input's form, ready for the scanner.
document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-asks-for-code]");
  const input = document.getElementById(button?.dataset.asksForCode);
  if (!input) return;
  input.form.hidden = !input.form.hidden;
  button.ariaExpanded = String(!input.form.hidden);
  input.focus();
});
