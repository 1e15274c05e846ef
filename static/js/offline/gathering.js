// The facts for a decision: the bundle, with this device's scans that it does not hold yet laid over it.
import { holdingOf, take } from "../engine/holdings.js";
import { isWithin, occupancy, whereabouts } from "../engine/zones.js";

/**
 * What a scan changed, and enough of what was before to take it back.
 * @typedef {object} Effect
 * @property {number} personId
 * @property {number} at
 * @property {number} change
 * @property {number[]} itemIds
 * @property {number} quantity
 * @property {boolean} entered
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
  const countsPeople = Object.values(head.post.zones).some(({ capacity }) => capacity !== null);
  for (const ownScan of ownScans) {
    const sign = Number(!ownScan.undoneAt) - Number(isInBundle(ownScan));
    if (!ownScan.effect || !sign) continue;
    const { change, itemIds, quantity, to, before } = ownScan.effect;
    for (const id of itemIds) if (id in stock) stock[id] -= sign * change * quantity;
    if (to && countsPeople) tallies.push({ ...to, people: sign }, { ...before.place, people: -sign });
  }
  const facts = {
    rules: head.post,
    now,
    today: bundle.dayAround(now),
    stock,
    occupancy: occupancy(head.post.zones, tallies, now),
  };
  if (!found) return facts;
  const bearer = bearerOf(found);
  const own = ownScans.filter(({ effect }) => effect?.personId === found.person.id);
  const lastInBundle = own.filter(isInBundle).at(-1);
  if (lastInBundle?.undoneAt) putBack(bearer, lastInBundle.effect.before);
  for (const ownScan of own) if (!isInBundle(ownScan) && !ownScan.undoneAt) apply(bearer, ownScan.effect, head);
  bearer.zoneId = whereabouts(head.post.zones, bearer.place, now);
  return { ...facts, bearer };
}

/**
 * @param {import("../engine/decision.js").Facts} facts as they were before the scan
 * @param {{scanType: string, given: number[], quantity: number}} done
 * @returns {Effect}
 */
export function effectOf({ rules, now, today, bearer }, { scanType, given, quantity }) {
  const change = { dispense: 1, return: -1 }[scanType] ?? 0;
  const itemIds = change ? given : [];
  const holdings = Object.fromEntries(itemIds.map((id) => [id, usageOf(holdingOf(bearer, { id }))]));
  const before = { holdings, place: bearer.place, lastEntry: bearer.lastEntry };
  const [zone, entered] = [rules.zones[rules.zone_id], scanType === "access_in"];
  const moves = zone && (entered || (scanType === "access_out" && isWithin(rules.zones, bearer.zoneId, zone.id)));
  const to = moves ? { zone_id: entered ? zone.id : zone.parent_id, lapses_at: today[1] } : undefined;
  return { personId: bearer.id, at: now, change, itemIds, quantity, entered, to, before };
}

function bearerOf({ person, credential }) {
  const holdings = {};
  for (const [id, { allowances, used, revoked, last_taken, loans }] of Object.entries(person.holdings)) {
    const balances = allowances.map((allowance, n) => ({ ...allowance, used: used?.[n] ?? 0 }));
    holdings[id] = { balances, revoked, lastTaken: last_taken, loans: [...(loans ?? [])] };
  }
  return {
    id: person.id,
    credential,
    blocked: person.blocked,
    holdings,
    place: person.place,
    lastEntry: person.last_entry,
  };
}

/**
 * @param {import("../engine/decision.js").Bearer} bearer
 * @param {Effect} effect
 * @param {import("./bundle.js").Head} head
 */
function apply(bearer, { at, change, itemIds, quantity, entered, to }, { post: rules, name }) {
  for (const item of rules.items.filter(({ id }) => itemIds.includes(id))) {
    const holding = holdingOf(bearer, item);
    bearer.holdings[item.id] = holding;
    if (change < 0) holding.loans.splice(0, quantity);
    else for (let unit = 0; unit < quantity; unit++) take(holding, item.item_type, at, name);
  }
  if (to) bearer.place = to;
  if (to && entered && rules.reentry !== "free") bearer.lastEntry = { at, place: name };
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
 * @param {Effect["before"]} before
 */
function putBack(bearer, { holdings, place, lastEntry }) {
  Object.assign(bearer, { place, lastEntry });
  for (const [id, { used, lastTaken, loans }] of Object.entries(holdings)) {
    const holding = bearer.holdings[id];
    if (!holding) continue;
    Object.assign(holding, { lastTaken, loans: [...loans] });
    if (used.length !== holding.balances.length) continue;
    for (const [n, balance] of holding.balances.entries()) balance.used = used[n];
  }
}
