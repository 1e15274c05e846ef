// In and out at a gate.
import { checkHeld, checkStanding, covers } from "./checks.js";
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
  const refusal = checkReentry(rules, bearer) ?? checkRoom(facts, limited);
  if (refusal) return ofScan(refusal, "access_in", [ofItem(refusal, valid.item, null)]);
  const warning = nearlyFull(facts, limited);
  const note = warning ?? { code: "entered", text: rules.zones[rules.zone_id]?.name };
  return { scanType: "access_in", colour: warning ? "yellow" : "green", note, items: [valid] };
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

function nearlyFull({ occupancy }, zones) {
  const after = ({ id }) => (occupancy[id] ?? 0) + 1;
  const zone = zones.find((each) => after(each) * 100 >= each.capacity * NEARLY_FULL_PERCENT);
  return zone && { code: "nearly_full", number: after(zone), out_of: zone.capacity, text: zone.name };
}
