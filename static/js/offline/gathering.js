// The facts for a decision: the bundle, with this device's scans that it does not hold yet laid over it.
import { destination } from "../engine/gates.js";
import { endLoan, holdingOf, take } from "../engine/holdings.js";
import { occupancy, whereabouts } from "../engine/zones.js";

// It hides a pass from scripts that know no requirements. As in portal/offline/encoding.py.
const LOCKED = "locked:";

/**
 * What a scan changed, and enough of what was before to take it back.
 * @typedef {object} Effect
 * @property {number} personId
 * @property {number} at
 * @property {number} change
 * @property {number[]} itemIds
 * @property {number} quantity
 * @property {Record<number, number>} [quantities] of the items of which it was another number
 * @property {{id: number, itemId: number, from?: number}[]} [units] the numbered gear, and who had it before
 * @property {boolean} entered
 * @property {string} [place] the checkpoint's name
 * @property {import("../engine/zones.js").Place} [to]
 * @property {Pick<import("../engine/decision.js").Bearer, "place" | "lastEntry"> & {holdings: object}} before
 */

/**
 * A scan of this device's.
 * @typedef {{effect?: Effect, scanId?: number, undoneAt?: number}} OwnScan
 */

/**
 * @param {import("./bundle.js").Bundle} bundle
 * @param {OwnScan[]} ownScans oldest first
 * @param {import("./bundle.js").Found | undefined} found
 * @param {number} now
 * @returns {import("../engine/decision.js").Facts}
 */
export function gather(bundle, ownScans, found, now) {
  const { head } = bundle;
  /** @param {OwnScan} ownScan */
  const isInBundle = ({ scanId }) => scanId <= head.last_scan_id;
  const [stock, tallies] = [{ ...head.stock }, [...head.tallies]];
  const units = new Map((head.units ?? []).map((unit) => [unit.id, unit]));
  const countsPeople = head.post.show_count || Object.values(head.post.zones).some(({ capacity }) => capacity !== null);
  for (const ownScan of ownScans) {
    const sign = Number(!ownScan.undoneAt) - Number(isInBundle(ownScan));
    if (!ownScan.effect || !sign) continue;
    const { personId, change, itemIds, to, before, units: moved = [] } = ownScan.effect;
    for (const id of itemIds) if (id in stock) stock[id] -= sign * change * quantityOf(ownScan.effect, id);
    for (const { id, itemId, from } of moved.filter(({ id }) => units.has(id))) {
      if (from && change > 0 && itemId in stock) stock[itemId] += sign; // It went from hand to hand.
      const unit = { ...units.get(id), holder_id: sign < 0 ? from : change > 0 ? personId : undefined };
      units.set(id, sign > 0 && unit.state === "lost" ? { ...unit, state: undefined } : unit);
    }
    if (to && countsPeople) tallies.push({ ...to, people: sign }, { ...before.place, people: -sign });
  }
  const facts = {
    rules: head.post,
    now,
    today: bundle.dayAround(now),
    stock,
    units: [...units.values()],
    occupancy: occupancy(head.post.zones, tallies, now),
  };
  if (!found) return facts;
  const bearer = bearerOf(found, now);
  const own = ownScans.filter(({ effect }) => effect?.personId === found.person.id);
  const lastInBundle = own.filter(isInBundle).at(-1);
  if (lastInBundle?.undoneAt) putBack(bearer, lastInBundle.effect, head.post);
  for (const each of ownScans) if (each.effect && !isInBundle(each) && !each.undoneAt) apply(bearer, each.effect, head);
  bearer.zoneId = whereabouts(head.post.zones, bearer.place, now);
  return { ...facts, bearer };
}

/**
 * @param {import("../engine/decision.js").Facts} facts as they were before the scan
 * @param {string} scanType
 * @param {Pick<import("../engine/verdicts.js").ItemVerdict, "item" | "quantity" | "unitIds">[]} moved what changed hands
 * @returns {Effect}
 */
export function effectOf(facts, scanType, moved) {
  const { now, today, bearer } = facts;
  const change = moved.length ? (scanType === "return" ? -1 : 1) : 0;
  const itemIds = moved.map(({ item }) => item.id);
  const quantities = Object.fromEntries(moved.map(({ item, quantity }) => [item.id, quantity]));
  const holderOf = (unitId) => facts.units.find(({ id }) => id === unitId)?.holder_id;
  const units = moved.flatMap(({ item, unitIds = [] }) =>
    unitIds.map((id) => ({ id, itemId: item.id, from: holderOf(id) })),
  );
  const holdings = Object.fromEntries(itemIds.map((id) => [id, usageOf(holdingOf(bearer, { id }))]));
  const before = { holdings, place: bearer.place, lastEntry: bearer.lastEntry };
  const goesTo = destination(facts, scanType);
  const [entered, to] = [scanType === "access_in", goesTo && { ...goesTo, lapses_at: today[1] }];
  return { personId: bearer.id, at: now, change, itemIds, quantity: 1, quantities, units, entered, to, before };
}

/** @param {Effect} effect */
const quantityOf = ({ quantity, quantities }, itemId) => quantities?.[itemId] ?? quantity;

/** @param {import("./bundle.js").Found} found */
export function bearerOf({ person, credential }, now) {
  /** @type {import("../engine/decision.js").Bearer["holdings"]} */
  const holdings = {};
  for (const [id, { allowances, used, revoked, last_taken, loans = [], units }] of Object.entries(person.holdings)) {
    const balances = allowances.map((allowance, n) => ({ ...allowance, used: used?.[n] ?? 0 }));
    const out = loans.map((due, n) => ({ due, unitId: units?.[n] ?? undefined }));
    holdings[id.replace(LOCKED, "")] = { balances, revoked, lastTaken: last_taken, loans: out };
  }
  return {
    id: person.id,
    credential,
    blocked: person.blocked && !(person.blocked_until <= now),
    blockLine: person.block_line,
    needs: person.needs,
    holdings,
    place: person.place,
    lastEntry: person.last_entry,
  };
}

/**
 * Applies a scan of theirs. Of someone else's, only an override that took a unit from them counts.
 * @param {import("../engine/decision.js").Bearer} bearer
 * @param {Effect} effect
 * @param {import("./bundle.js").Head} head
 */
function apply(bearer, effect, { post: rules, name }) {
  const { personId, at, change, itemIds, units = [], entered, to, place = name } = effect;
  for (const { id, itemId } of units) {
    const holding = bearer.holdings[itemId];
    if (holding) holding.loans = holding.loans.filter(({ unitId }) => unitId !== id);
  }
  if (personId !== bearer.id) return;
  for (const item of [...rules.items, ...(rules.hand_outs ?? [])].filter(({ id }) => itemIds.includes(id))) {
    const holding = holdingOf(bearer, item);
    const unitIds = units.filter(({ itemId }) => itemId === item.id).map(({ id }) => id);
    bearer.holdings[item.id] = holding;
    for (let piece = 0; piece < quantityOf(effect, item.id); piece++) {
      if (change > 0) take(holding, item.item_type, at, place, unitIds[piece]);
      else if (!unitIds[piece]) endLoan(holding);
    }
  }
  if (to) bearer.place = to;
  if (entered && to && to.zone_id === rules.zone_id && rules.reentry !== "free") bearer.lastEntry = { at, place };
}

/** @param {import("../engine/holdings.js").Holding} holding */
const usageOf = ({ balances, lastTaken, loans }) => ({
  used: balances.map(({ used }) => used),
  lastTaken,
  loans: [...loans],
});

/**
 * Puts back only what was used: rights that have changed since stay changed.
 * @param {import("../engine/decision.js").Bearer} bearer
 * @param {Effect} effect perhaps of another checkpoint's scan
 * @param {import("../engine/decision.js").CheckpointRules} rules
 */
function putBack(bearer, { before: { holdings, place, lastEntry }, to }, rules) {
  if (to) bearer.place = place;
  if (to && to.zone_id === rules.zone_id) bearer.lastEntry = lastEntry;
  for (const [id, { used, lastTaken, loans }] of Object.entries(holdings)) {
    const holding = bearer.holdings[id];
    if (!holding) continue;
    // A scan that the last release saved has each loan as the time when it is due.
    Object.assign(holding, {
      lastTaken,
      loans: loans.map((loan) => (typeof loan === "number" ? { due: loan } : loan)),
    });
    if (used.length !== holding.balances.length) continue;
    for (const [n, balance] of holding.balances.entries()) balance.used = used[n];
  }
}
