// Nonces, and the name that this device goes by in the scan log.
import { recall, remember } from "./remembered.js";

/** crypto.randomUUID() would need HTTPS, and a USB scanner does not. */
export function randomId(bytes = 16) {
  return Array.from(crypto.getRandomValues(new Uint8Array(bytes)), (byte) => byte.toString(16).padStart(2, "0")).join(
    "",
  );
}

export const deviceId = recall("deviceId") ?? remember("deviceId", `browser-${randomId(4)}`);
