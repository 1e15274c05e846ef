// Saves scans that cannot be sent as a file, which an organiser can hand in.
import { deviceId } from "../scanning/identity.js";
import { rowOf } from "./sending.js";

/**
 * One file for each checkpoint.
 * @param {import("./journal.js").Entry[]} entries
 * @param {import("./clock.js").Clock} clock
 */
export function saveAsFiles(entries, clock) {
  for (const checkpoint of new Set(entries.map((entry) => entry.checkpoint))) {
    const scans = entries.filter((entry) => entry.checkpoint === checkpoint).map((entry) => rowOf(entry, clock));
    const text = JSON.stringify({ checkpoint_id: checkpoint, device_id: deviceId, scans });
    const href = URL.createObjectURL(new Blob([text], { type: "application/json" }));
    Object.assign(document.createElement("a"), { href, download: `scans-${checkpoint}-${deviceId}.json` }).click();
  }
}
