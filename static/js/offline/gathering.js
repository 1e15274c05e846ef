// The facts for a decision: the bundle, with this device's scans that it does not hold yet laid over it.
import { holdingOf, take } from "../engine/holdings.js";
import { isWithin, occupancy, whereabouts } from "../engine/zones.js";

/**
 * What a scan changed, and enough of what was before to take it back.
 * @typedef {{personId: number, at: number, change: number, itemIds: number[], quantity: number, entered: boolean, to?: object, before: object}} Effect
 * @typedef {{effect?: Effect, scanId?: number, undoneAt?: number}} Deed
 */

/**
 * @param {import("./bundle.js").Bundle} bundle
 * @param {Deed[]} deeds oldest first
 * @returns {import("../engine/decision.js").Facts}
 */
export function gather(bundle, deeds, found, now) {
  const { head } = bundle;
  const isInBundle = ({ scanId }) => scanId <= head.last_scan_id;
  const [stock, tallies] = [{ ...head.stock }, [...head.tallies]];
  const countsPeople = Object.values(head.post.zones).some(({ capacity }) => capacity !== null);
  for (const deed of deeds) {
    const sign = Number(!deed.undoneAt) - Number(isInBundle(deed));
    if (!deed.effect || !sign) continue;
    const { change, itemIds, quantity, to, before } = deed.effect;
    for (const id of itemIds) if (id in stock) stock[id] -= sign * change * quantity;
    if (to && countsPeople) tallies.push({ ...to, people: sign }, { ...before.place, people: -sign });
  }
  const facts = { post: head.post, now, today: bundle.dayAround(now), stock, occupancy: occupancy(head.post.zones, tallies, now) };
  if (!found) return facts;
  const bearer = bearerOf(found);
  const own = deeds.filter(({ effect }) => effect?.personId === found.person.id);
  const lastInBundle = own.filter(isInBundle).at(-1);
  if (lastInBundle?.undoneAt) putBack(bearer, lastInBundle.effect.before);
  for (const deed of own) if (!isInBundle(deed) && !deed.undoneAt) apply(bearer, deed.effect, head);
  bearer.zoneId = whereabouts(head.post.zones, bearer.place, now);
  return { ...facts, bearer };
}

/**
 * @param {import("../engine/decision.js").Facts} facts as they were before the scan
 * @param {{scanType: string, given: number[], quantity: number}} done
 * @returns {Effect}
 */
export function effectOf({ post, now, today, bearer }, { scanType, given, quantity }) {
  const change = { dispense: 1, return: -1 }[scanType] ?? 0;
  const itemIds = change ? given : [];
  const holdings = Object.fromEntries(itemIds.map((id) => [id, usageOf(holdingOf(bearer, { id }))]));
  const before = { holdings, place: bearer.place, lastEntry: bearer.lastEntry };
  const [zone, entered] = [post.zones[post.zone_id], scanType === "access_in"];
  const moves = zone && (entered || (scanType === "access_out" && isWithin(post.zones, bearer.zoneId, zone.id)));
  const to = moves ? { zone_id: entered ? zone.id : zone.parent_id, lapses_at: today[1] } : undefined;
  return { personId: bearer.id, at: now, change, itemIds, quantity, entered, to, before };
}

function bearerOf({ person, credential }) {
  const holdings = {};
  for (const [id, { allowances, used, revoked, last_taken, loans }] of Object.entries(person.holdings)) {
    const balances = allowances.map((allowance, n) => ({ ...allowance, used: used?.[n] ?? 0 }));
    holdings[id] = { balances, revoked, lastTaken: last_taken, loans: [...(loans ?? [])] };
  }
  return { id: person.id, credential, blocked: person.blocked, holdings, place: person.place, lastEntry: person.last_entry };
}

function apply(bearer, { at, change, itemIds, quantity, entered, to }, { post, name }) {
  for (const item of post.items.filter(({ id }) => itemIds.includes(id))) {
    const holding = (bearer.holdings[item.id] = holdingOf(bearer, item));
    if (change < 0) holding.loans.splice(0, quantity);
    else for (let unit = 0; unit < quantity; unit++) take(holding, item.item_type, at, name);
  }
  if (to) bearer.place = to;
  if (to && entered && post.reentry !== "free") bearer.lastEntry = { at, place: name };
}

const usageOf = ({ balances, lastTaken, loans }) => ({ used: balances.map(({ used }) => used), lastTaken, loans: [...loans] });

/** Only what was used: rights that have changed since stay changed. */
function putBack(bearer, { holdings, place, lastEntry }) {
  Object.assign(bearer, { place, lastEntry });
  for (const [id, { used, lastTaken, loans }] of Object.entries(holdings)) {
    const holding = bearer.holdings[id];
    if (!holding) continue;
    Object.assign(holding, { lastTaken, loans: [...loans] });
    if (used.length === holding.balances.length) holding.balances.forEach((balance, n) => (balance.used = used[n]));
  }
}
