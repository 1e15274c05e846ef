// The order of checks for every scan.
import { checkCode } from "./checks.js";
import { decideDispense, decideReturn, decideVerify } from "./dispensers.js";
import { decideEntry, decideExit } from "./gates.js";
import { override } from "./overrides.js";
import { ofScan, refuse } from "./verdicts.js";
import { isWithin } from "./zones.js";

/** @typedef {{action: string, itemIds?: number[], quantity: number, unit?: string, override?: boolean}} ScanRequest */
/** @typedef {{hash: string, status?: string, reason?: string, expires_at?: number}} Credential */

/**
 * @typedef {object} CheckpointRules
 * @property {string} checkpoint_type
 * @property {import("./verdicts.js").Item[]} items
 * @property {import("./zones.js").Zones} zones
 * @property {number | null} zone_id
 * @property {string} direction
 * @property {string} reentry
 * @property {boolean} auto_dispense
 * @property {boolean} scanning_enabled
 * @property {boolean} [festival_closed]
 * @property {import("./verdicts.js").Item[]} [hand_outs] what a gate gives to those whom it admits
 * @property {boolean} [show_shifts]
 * @property {boolean} [show_count]
 * @property {Record<number, number>} [deposits] in cents
 * @property {{id: number, name: string}[]} [requirements] those that lock a gate
 */

/**
 * The person whose code was scanned, and the state of that code.
 * @typedef {object} Bearer
 * @property {number} id
 * @property {Credential} credential
 * @property {boolean} [blocked]
 * @property {string} [blockLine]
 * @property {Record<number, number | null>} [needs] when each requirement lapses for them, or null if it is not met
 * @property {Record<number, import("./holdings.js").Holding>} holdings
 * @property {import("./zones.js").Place} [place] where they were last put
 * @property {number | null} [zoneId] where they count as being now
 * @property {{at: number, place: string}} [lastEntry]
 */

/**
 * @typedef {object} Facts
 * @property {CheckpointRules} rules
 * @property {number} now
 * @property {[number, number]} today
 * @property {Bearer} [bearer]
 * @property {Record<number, number>} occupancy
 * @property {Record<number, number>} stock
 * @property {import("./verdicts.js").Unit[]} units
 */

const DECIDERS = {
  access_in: decideEntry,
  access_out: decideExit,
  dispense: decideDispense,
  return: decideReturn,
  verify: decideVerify,
};

/**
 * @param {Facts} facts
 * @param {ScanRequest} request
 * @returns {import("./verdicts.js").Verdict}
 */
export function decideScan(facts, request) {
  const scanType = request.action === "auto" ? usualType(facts) : request.action;
  if (facts.rules.festival_closed) return ofScan(refuse("scanning_disabled", { code: "festival_closed" }), scanType);
  if (!facts.rules.scanning_enabled) return ofScan(refuse("scanning_disabled"), scanType);
  if (!facts.bearer) return ofScan(refuse("unknown_credential"), scanType);
  const verdict = DECIDERS[scanType](facts, facts.bearer, request);
  return request.override ? override(verdict, facts, facts.bearer, request) : verdict;
}

/** @param {Facts} facts */
function usualType({ rules, bearer, now }) {
  if (rules.checkpoint_type !== "gate") return rules.checkpoint_type === "dispenser" ? "dispense" : "verify";
  // Where its owner is says nothing about whoever shows a dead code.
  const inside = bearer && !checkCode(bearer, now) && isWithin(rules.zones, bearer.zoneId, rules.zone_id);
  return rules.direction === "out" || (rules.direction === "both" && inside) ? "access_out" : "access_in";
}
