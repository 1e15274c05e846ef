// Finds codes in a frame, with zxing-wasm.
import { prepareZXingModule, purgeZXingModule, readBarcodes } from "../../vendor/zxing/reader/index.js";
import { closer } from "./closer.js";
import { isDim, smoothed } from "./smoothing.js";

const FORMATS = ["QRCode", "Code128", "EAN13", "EAN8", "DataMatrix", "Aztec", "PDF417"];
const TURNS = [0, 30, 0, 60];
const RETRY_MS = 2000;

// Left to itself it would fetch the WebAssembly from another host.
const wasm = new URL("../../vendor/zxing/zxing_reader.wasm", import.meta.url).href;

let isLoaded = load();
let misses = 0;

/** A failed download is tried again, or the camera would run and never read anything. */
async function load() {
  try {
    await prepareZXingModule({ overrides: { locateFile: () => wasm }, fireImmediately: true });
    return true;
  } catch {
    purgeZXingModule();
    setTimeout(() => (isLoaded = load()), RETRY_MS);
    return false;
  }
}

/**
 * @param {ImageData} frame
 * @returns {Promise<string[]>} the codes, the one nearest the middle first
 */
export async function decode(frame) {
  if (!(await isLoaded)) return [];
  const codes = await read(frame);
  if (codes.length) return codes;
  // Most frames are empty, so each gets at most one second look.
  if (++misses % 2) return isDim(frame) ? read(smoothed(frame)) : codes;
  return read(closer(frame, TURNS[(misses / 2) % TURNS.length]));
}

/** @param {ImageData} image */
async function read(image) {
  const found = await readBarcodes(image, {
    formats: FORMATS,
    tryHarder: true,
    maxNumberOfSymbols: 4,
    textMode: "Plain",
  });
  const offCentre = ({ position: { topLeft, bottomRight } }) =>
    Math.hypot(topLeft.x + bottomRight.x - image.width, topLeft.y + bottomRight.y - image.height);
  return found
    .filter((symbol) => symbol.isValid)
    .sort((one, other) => offCentre(one) - offCentre(other))
    .map((symbol) => symbol.text);
}
