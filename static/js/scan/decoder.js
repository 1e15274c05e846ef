// Finds codes in a frame, with zxing-wasm.
import { prepareZXingModule, readBarcodes } from "../../vendor/zxing/reader/index.js";

// Left to itself it would fetch the WebAssembly from another host.
const wasm = new URL("../../vendor/zxing/zxing_reader.wasm", import.meta.url).href;
prepareZXingModule({ overrides: { locateFile: () => wasm }, fireImmediately: true });

/**
 * @param {ImageData} frame
 * @returns {Promise<string[]>} the codes, the one nearest the middle first
 */
export async function decode(frame) {
  const found = await readBarcodes(frame, { formats: ["QRCode"], tryHarder: true, maxNumberOfSymbols: 4 });
  const offCentre = ({ position: { topLeft, bottomRight } }) =>
    Math.hypot(topLeft.x + bottomRight.x - frame.width, topLeft.y + bottomRight.y - frame.height);
  return found
    .filter((symbol) => symbol.isValid)
    .sort((one, other) => offCentre(one) - offCentre(other))
    .map((symbol) => symbol.text);
}
