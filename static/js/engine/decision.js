// The order of checks for every scan.
import { decideDispense, decideReturn, decideVerify } from "./dispensers.js";
import { decideEntry, decideExit } from "./gates.js";
import { ofScan, refuse } from "./verdicts.js";
import { isWithin } from "./zones.js";

/** @typedef {{action: string, itemIds?: number[], quantity: number}} Ask */
/** @typedef {{credential: object, blocked?: boolean, holdings: Record<number, import("./holdings.js").Holding>, zoneId: number | null, lastEntry?: {at: number, place: string}}} Bearer */
/** @typedef {{post: object, now: number, today: [number, number], bearer?: Bearer, occupancy: Record<number, number>, stock: Record<number, number>}} Facts */

const DECIDERS = { access_in: decideEntry, access_out: decideExit, dispense: decideDispense, return: decideReturn, verify: decideVerify };

/**
 * @param {Facts} facts
 * @param {Ask} ask
 * @returns {import("./verdicts.js").Verdict}
 */
export function decideScan(facts, ask) {
  const scanType = ask.action === "auto" ? usualType(facts) : ask.action;
  if (facts.post.festival_closed) return ofScan(refuse("scanning_disabled", { code: "festival_closed" }), scanType);
  if (!facts.post.scanning_enabled) return ofScan(refuse("scanning_disabled"), scanType);
  if (!facts.bearer) return ofScan(refuse("unknown_credential"), scanType);
  return DECIDERS[scanType](facts, facts.bearer, ask);
}

function usualType({ post, bearer }) {
  if (post.checkpoint_type !== "gate") return post.checkpoint_type === "dispenser" ? "dispense" : "verify";
  const inside = isWithin(post.zones, bearer?.zoneId, post.zone_id);
  return post.direction === "out" || (post.direction === "both" && inside) ? "access_out" : "access_in";
}
