// What a scan comes to. This folder mirrors portal/engine/scans, and tests/offline/cases.json keeps the two alike.

/** @typedef {{code: string, number?: number, out_of?: number, at?: number, text?: string}} Note */
/** @typedef {{id: number, name: string, item_type: string}} Item */
/** @typedef {{item: Item, result: string, note: Note, reason?: string, remaining: number | null, out: number, caveat?: boolean}} ItemVerdict */
/** @typedef {{scanType: string, colour: string, note: Note, reason?: string, items: ItemVerdict[]}} Verdict */
/** @typedef {{reason: string, note: Note}} Refusal */

const ORDER_OF_CHECKS = [
  ...["not_entitled", "entitlement_revoked", "outside_dates", "outside_hours"],
  ...["limit_reached", "already_collected", "out_of_stock", "nothing_to_return"],
];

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
