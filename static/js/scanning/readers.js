// Starts the scan page's three ways of reading a code: camera, keyboard and NFC, with their buttons.
import { Camera } from "./camera.js";
import { decode } from "./decoder.js";
import { listenToKeys } from "./keyboard.js";
import { hasNfc, listenToNfc } from "./nfc.js";
import { Sightings, withoutDoubleReads } from "./sightings.js";

const byId = (id) => document.getElementById(id);

/**
 * @param {(code: string) => void} onCode
 * @param {() => void} onUnreadableTag
 */
export function startReaders(onCode, onUnreadableTag) {
  const onRead = withoutDoubleReads(onCode);
  listenToKeys(byId("typed"), byId("code"), onRead);
  startCamera(onCode);
  if (hasNfc) startNfc(onRead, onUnreadableTag);
}

function startCamera(onCode) {
  const [help, torch, choice, sightings] = [byId("camera-help"), byId("torch"), byId("next-camera"), new Sightings()];
  const camera = new Camera(
    byId("camera"),
    async (frame) => {
      const code = sightings.see(await decode(frame), performance.now());
      if (code !== undefined) onCode(code);
    },
    ({ trouble, hasTorch, hasChoice }) => {
      [help.hidden, torch.hidden, choice.hidden] = [!trouble, !hasTorch, !hasChoice];
      help.querySelector("p").textContent = help.dataset[trouble] ?? "";
      help.querySelector("button").hidden = trouble === "insecure";
    },
  );
  help.querySelector("button").addEventListener("click", () => camera.open());
  torch.addEventListener("click", () => torch.setAttribute("aria-pressed", camera.switchTorch()));
  choice.addEventListener("click", () => camera.next());
}

function startNfc(onCode, onUnreadable) {
  const button = byId("nfc");
  const listen = async () => (button.hidden = await listenToNfc(onCode, undefined, onUnreadable));
  button.addEventListener("click", listen);
  listen();
}
