// A scan decided on this device: gather, decide, and put it into the shape of the server's answer.
import { checkStanding } from "../engine/checks.js";
import { decideScan } from "../engine/decision.js";
import { headcountAfter } from "../engine/gates.js";
import { holdingOf } from "../engine/holdings.js";
import { findUnit, loansToEnd } from "../engine/items.js";
import { isOverridable } from "../engine/verdicts.js";
import { bearerOf, effectOf, gather } from "./gathering.js";
import { readings } from "./keyboards.js";
import { clockTime, headlineOf, kindOf, say, shortTime } from "./messages.js";

/**
 * @typedef {object} AskedScan
 * @property {string} [identifier]
 * @property {string} [person]
 * @property {string} [action]
 * @property {number[]} [items]
 * @property {number} [quantity]
 * @property {string} [unit]
 * @property {string} [notes]
 * @property {boolean} [override]
 */

/**
 * Finds the numbered units that have this code on them. Two items can each have a unit with one number.
 * @param {import("./bundle.js").Bundle} bundle
 * @param {import("./gathering.js").OwnScan[]} ownScans
 * @param {string} code
 * @param {number} now
 * @returns {{name: string, state: string, holder?: string}[]}
 */
export function unitsWith(bundle, ownScans, code, now) {
  const facts = gather(bundle, ownScans, undefined, now);
  return facts.rules.items.flatMap((item) => {
    const number = bundle.numberOf(item.id, code);
    if (!number) return [];
    const { holder_id: holderId, state } = findUnit(item, facts, number);
    const holder = bundle.people.get(holderId)?.name;
    return [{ name: `${item.name} ${number}`, state: state ?? (holderId ? "out" : "available"), holder }];
  });
}

/**
 * @param {import("./bundle.js").Bundle} bundle
 * @param {import("./gathering.js").OwnScan[]} ownScans this device's scans, oldest first
 * @param {AskedScan} scan
 * @param {number} now
 */
export async function decide(bundle, ownScans, scan, now) {
  const found = await bundle.find(scan, now);
  const facts = gather(bundle, ownScans, found, now);
  const verdict = decideScan(facts, requestOf(facts, scan));
  const words = (note) => say(note, bundle.head, facts);
  const items = verdict.items.map((each) => shownItem(each, facts, words));
  const kind = kindOf(verdict);
  const detailed = showsDetails(found, verdict) ? found.person : undefined;
  const answer = {
    result: verdict.reason ? "denied" : "granted",
    reason: verdict.reason ?? null,
    colour: verdict.colour,
    kind,
    headline: headlineOf(kind, items, words),
    message: words(verdict.note),
    time: shortTime(now, bundle.head.timezone, { now, today: facts.today }),
    can_override: isOverridable(verdict.reason),
    scan_type: verdict.scanType,
    participant: found?.person.name ? found.person : null,
    items,
    headcount: headcountAfter(facts, verdict),
    shifts: shiftsToday(detailed?.shifts ?? [], facts, bundle.head.timezone),
    fields: detailed?.fields ?? {},
  };
  const given = verdict.items.filter(({ result }) => result === "granted").map(({ item }) => item.id);
  const didSomething = !verdict.reason && verdict.scanType !== "verify";
  const moved = verdict.items.filter(({ quantity }) => quantity);
  return { answer, given, effect: didSomething ? effectOf(facts, verdict.scanType, moved) : undefined };
}

/** What a scan that the server granted changes here, so that it counts if the network fails before the next bundle. */
export async function follow(bundle, ownScans, scan, { scan_type: scanType, given }, now) {
  const found = await bundle.find(scan, now);
  if (!found) return undefined;
  const facts = gather(bundle, ownScans, found, now);
  const { items, hand_outs: handOuts = [] } = facts.rules;
  const { quantity, unit: number } = requestOf(facts, { ...scan, action: scanType });
  const isEntry = scanType === "access_in";
  const moved = (isEntry ? handOuts : items)
    .filter(({ id }) => given.includes(id))
    .map((item) => {
      const unit = findUnit(item, facts, number);
      if (scanType !== "return") return { item, quantity: isEntry ? 1 : quantity, unitIds: unit ? [unit.id] : [] };
      const ending = loansToEnd(holdingOf(facts.bearer, item), unit, number).slice(0, quantity);
      const unitIds = ending.length ? ending.map(({ unitId }) => unitId) : [unit?.id];
      return { item, quantity, unitIds: unitIds.filter(Boolean) };
    });
  return effectOf(facts, scanType, moved);
}

/**
 * The supervisor whose badge this is, if it is good and the refusal is not their own.
 * @param {import("./bundle.js").Bundle} bundle
 * @returns {Promise<import("./bundle.js").Person | undefined>}
 */
export async function findSupervisor(bundle, code, refusedPersonId, now) {
  const found = await bundle.find({ identifier: code }, now);
  const isGood = found?.person.supervisor && !checkStanding(bearerOf(found, now), now);
  return isGood && found.person.id !== refusedPersonId ? found.person : undefined;
}

/** A reader may type in another keyboard layout, and a note that is a unit's number means that unit. */
function requestOf(
  facts,
  { action = "auto", items = undefined, quantity = 1, unit = "", notes = "", override = false },
) {
  const tidy = (text) => text?.trim().replace(/\s+/g, " ") || undefined;
  const covered = facts.rules.items.filter(({ id }) => !items || items.includes(id));
  const typed = tidy(unit) ?? (Number(quantity) === 1 ? tidy(notes) : undefined);
  const isNumber = (reading) => covered.some((item) => findUnit(item, facts, reading));
  const number = (typed && readings(typed).find(isNumber)) || tidy(unit);
  const handsOver = action === "dispense" || action === "return";
  return { action, itemIds: items, quantity: Number(quantity), unit: handsOver ? number : undefined, override };
}

/**
 * A dead code shows no shifts and no extra fields.
 * @param {import("./bundle.js").Found | undefined} found
 * @param {import("../engine/verdicts.js").Verdict} verdict
 */
function showsDetails(found, { reason, scanType }) {
  const isDead = scanType === "access_out" && ["lost", "revoked"].includes(found?.credential.status);
  return Boolean(found) && !isDead && (!reason || isOverridable(reason));
}

function shiftsToday(shifts, { today }, timeZone) {
  return shifts
    .filter(({ starts_at, ends_at }) => starts_at < today[1] && today[0] < ends_at)
    .sort((one, other) => one.starts_at - other.starts_at)
    .map(({ title, starts_at, ends_at }) => ({
      title,
      hours: `${clockTime(starts_at, timeZone)}–${clockTime(ends_at, timeZone)}`,
    }));
}

function shownItem(verdict, { rules, units }, words) {
  const { item, result, reason = null, remaining, out, note, quantity = 0, unitIds = [], unitIdsOut = [] } = verdict;
  const numbers = (ids) => ids.map((id) => units.find((unit) => unit.id === id)?.number).filter(Boolean);
  return {
    entitlement_item_id: item.id,
    name: item.name,
    item_type: item.item_type,
    result,
    reason,
    remaining,
    out,
    message: words(note),
    quantity,
    unit: numbers(unitIds).join(", ") || null,
    units_out: numbers(unitIdsOut),
    deposit: ((rules.deposits?.[item.id] ?? 0) * quantity) / 100 || null,
  };
}
