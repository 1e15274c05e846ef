// A scan decided on this device: gather, decide, and put it into the shape of the server's answer.
import { decideScan } from "../engine/decision.js";
import { effectOf, gather } from "./gathering.js";
import { say } from "./messages.js";

/**
 * @param {import("./bundle.js").Bundle} bundle
 * @param {import("./gathering.js").OwnScan[]} ownScans this device's scans, oldest first
 * @param {{identifier?: string, person?: string, action?: string, items?: number[], quantity?: number}} scan
 * @param {number} now
 */
export async function decide(bundle, ownScans, scan, now) {
  const { action = "auto", items, quantity = 1 } = scan;
  const found = await bundle.find(scan, now);
  const facts = gather(bundle, ownScans, found, now);
  const verdict = decideScan(facts, { action, itemIds: items, quantity });
  const words = (note) => say(note, bundle.head, facts);
  const answer = {
    result: verdict.reason ? "denied" : "granted",
    reason: verdict.reason ?? null,
    colour: verdict.colour,
    message: words(verdict.note),
    scan_type: verdict.scanType,
    participant: found?.person.name ? found.person : null,
    items: verdict.items.map(({ item, result, reason = null, remaining, out, note }) => {
      const { id: entitlement_item_id, name, item_type } = item;
      return { entitlement_item_id, name, item_type, result, reason, remaining, out, message: words(note) };
    }),
  };
  const given = verdict.items.filter(({ result }) => result === "granted").map(({ item }) => item.id);
  const didSomething = !verdict.reason && verdict.scanType !== "verify";
  return {
    answer,
    given,
    effect: didSomething ? effectOf(facts, { scanType: verdict.scanType, given, quantity }) : undefined,
  };
}

/** What a scan that the server granted changes here, so that it counts if the network fails before the next bundle. */
export async function follow(bundle, ownScans, scan, { scan_type: scanType, given }, now) {
  const found = await bundle.find(scan, now);
  return found && effectOf(gather(bundle, ownScans, found, now), { scanType, given, quantity: scan.quantity ?? 1 });
}
