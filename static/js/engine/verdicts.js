// What a scan comes to. This folder mirrors portal/engine/scans, and tests/offline/cases.json keeps the two alike.

/** @typedef {{code: string, number?: number, out_of?: number, at?: number, text?: string, item?: string, day?: string}} Note */
/** @typedef {{id: number, name: string, item_type: string}} Item */
/** @typedef {{id: number, item_id: number, number: string, state?: string, holder_id?: number}} Unit */
/**
 * @typedef {object} ItemVerdict
 * @property {Item} item
 * @property {string} result
 * @property {Note} note
 * @property {string} [reason]
 * @property {number | null} remaining
 * @property {number} out
 * @property {boolean} [caveat]
 * @property {number} [quantity] how many change hands
 * @property {number[]} [unitIds] the numbered ones among those
 * @property {number[]} [unitIdsOut] the numbered ones among `out`
 */
/** @typedef {{scanType: string, colour: string, note: Note, reason?: string, items: ItemVerdict[]}} Verdict */
/** @typedef {{reason: string, note: Note}} Refusal */

const ORDER_OF_CHECKS = [
  ...["not_entitled", "entitlement_revoked", "outside_dates", "outside_hours", "requirement_missing"],
  ...["already_used", "already_inside", "zone_full"],
  ...["limit_reached", "already_collected", "out_of_stock", "nothing_to_return"],
  ...["unknown_unit", "unit_out", "unit_not_theirs"],
];

/** The code and its holder are good, and only their rights or a limit stand in the way. */
export const isOverridable = (reason) => ORDER_OF_CHECKS.includes(reason);

/** @returns {Refusal} */
export const refuse = (reason, note = {}) => ({ reason, note: { code: reason, ...note } });

/** @returns {ItemVerdict} */
export const ofItem = ({ reason, note }, item, remaining = 0, out = 0) => ({
  item,
  result: "denied",
  note,
  reason,
  remaining,
  out,
});

/** @returns {Verdict} */
export const ofScan = ({ reason, note }, scanType, items = []) => ({ scanType, colour: "red", note, reason, items });

/**
 * Of several refused items, the one that passed most checks.
 * @param {ItemVerdict[]} items
 * @returns {Refusal}
 */
export function nearestMiss(items) {
  const rank = ({ reason }) => ORDER_OF_CHECKS.indexOf(reason);
  const refusals = items.filter(({ reason }) => reason).map(({ reason, note }) => ({ reason, note }));
  return refusals.sort((one, other) => rank(other) - rank(one))[0] ?? refuse("not_entitled");
}
