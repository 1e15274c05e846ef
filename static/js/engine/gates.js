// In and out at a gate.
import { checkHeld, checkStanding, covers } from "./checks.js";
import { holdingOf } from "./holdings.js";
import { give } from "./items.js";
import { checkRequirements } from "./requirements.js";
import { nearestMiss, ofItem, ofScan, refuse } from "./verdicts.js";
import { isWithin, pathOf } from "./zones.js";

const NEARLY_FULL_PERCENT = 90;

export function decideExit({ rules, now }, bearer) {
  const trouble = checkStanding(bearer, now);
  const note = trouble?.note ?? { code: "left", text: rules.zones[rules.zone_id]?.name };
  return { scanType: "access_out", colour: trouble ? "yellow" : "green", note, items: [] };
}

export function decideEntry(facts, bearer, request) {
  const { rules } = facts;
  const trouble = checkStanding(bearer, facts.now);
  if (trouble) return ofScan(trouble, "access_in");
  const held = rules.items.filter((item) => covers(request, item) && item.id in bearer.holdings);
  const passes = held.map((item) => judgePass(item, facts, bearer));
  const valid = passes.find(({ reason }) => !reason);
  if (!valid) return ofScan(nearestMiss(passes), "access_in", passes);
  const inside = pathOf(rules.zones, bearer.zoneId);
  const limited = pathOf(rules.zones, rules.zone_id).filter((zone) => !inside.includes(zone) && zone.capacity !== null);
  const refusal = checkRequirements(facts, bearer) ?? checkReentry(rules, bearer) ?? checkRoom(facts, limited);
  if (refusal) return ofScan(refusal, "access_in", [ofItem(refusal, valid.item, null)]);
  return admit(facts, bearer, [valid], howFull(facts, limited));
}

/** Lets someone in, with what the gate hands out. */
export function admit(facts, bearer, passes, firstWarning) {
  const { rules } = facts;
  const held = (rules.hand_outs ?? []).filter((item) => holdingOf(bearer, item).balances.length);
  const handed = held.map((item) => give(item, holdingOf(bearer, item), facts, 1));
  const warning = firstWarning ?? handed.map(warningAbout).find(Boolean);
  const note = warning ?? { code: "entered", text: rules.zones[rules.zone_id]?.name };
  return { scanType: "access_in", colour: warning ? "yellow" : "green", note, items: [...passes, ...handed] };
}

/** The pass that opens the gate for them now, if they have one. */
export function validPass(facts, bearer) {
  const held = facts.rules.items.filter(({ id }) => id in bearer.holdings);
  return held
    .map((item) => judgePass(item, facts, bearer))
    .filter(({ reason }) => !reason)
    .slice(0, 1);
}

/**
 * Where a granted scan puts someone, if it moves them.
 * @param {import("./decision.js").Facts} facts
 * @returns {{zone_id: number | null} | undefined}
 */
export function destination({ rules, bearer }, scanType) {
  const zone = rules.zones[rules.zone_id];
  if (zone && scanType === "access_in") return { zone_id: zone.id };
  const movesNobody = ["lost", "revoked"].includes(bearer.credential.status);
  const leaves = zone && scanType === "access_out" && !movesNobody && isWithin(rules.zones, bearer.zoneId, zone.id);
  return leaves ? { zone_id: zone.parent_id } : undefined;
}

/** How many are in the gate's zone after a scan, if the gate is to show that. */
export function headcountAfter(facts, { reason = undefined, scanType }) {
  const { rules, bearer, occupancy } = facts;
  const zone = rules.zones[rules.zone_id];
  if (!rules.show_count || !bearer || !zone) return null;
  const to = reason ? undefined : destination(facts, scanType);
  const counted = (zoneId) => Number(isWithin(rules.zones, zoneId, zone.id));
  const count = (occupancy[zone.id] ?? 0) + (to ? counted(to.zone_id) - counted(bearer.zoneId) : 0);
  return { zone: zone.name, count: Math.max(0, count), capacity: zone.capacity };
}

/** That they had their wristband yesterday is no news at a gate. That there is none for them is. */
function warningAbout({ item, reason, note, caveat }) {
  if (reason === "out_of_stock") return { ...note, item: item.name };
  return caveat ? note : undefined;
}

function judgePass(item, facts, bearer) {
  const refusal = checkHeld(bearer.holdings[item.id], facts);
  return refusal
    ? ofItem(refusal, item, null)
    : { item, result: "granted", note: { code: "valid" }, remaining: null, out: 0 };
}

function checkReentry(rules, { lastEntry, zoneId }) {
  const note = { at: lastEntry?.at, text: lastEntry?.place };
  if (rules.reentry === "once" && lastEntry) return refuse("already_used", note);
  if (rules.reentry === "after_exit" && isWithin(rules.zones, zoneId, rules.zone_id))
    return refuse("already_inside", note);
  return undefined;
}

function checkRoom({ occupancy }, zones) {
  const full = zones.find(({ id, capacity }) => (occupancy[id] ?? 0) >= capacity);
  return full && refuse("zone_full", { number: occupancy[full.id] ?? 0, out_of: full.capacity, text: full.name });
}

/** A zone that this entry fills comes before one that is nearly full. */
function howFull({ occupancy }, zones) {
  const after = ({ id }) => (occupancy[id] ?? 0) + 1;
  const full = zones.find((each) => after(each) >= each.capacity);
  const zone = full ?? zones.find((each) => after(each) * 100 >= each.capacity * NEARLY_FULL_PERCENT);
  return (
    zone && { code: full ? "now_full" : "nearly_full", number: after(zone), out_of: zone.capacity, text: zone.name }
  );
}
