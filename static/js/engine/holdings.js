// What a person has left of one item. Instants are milliseconds, and a quantity of null is unlimited.

/** @typedef {{quantity: number | null, spans: [number, number][], daily: boolean, has_hours: boolean, on_site?: [string, number][], used: number}} Balance */
/** @typedef {{due: number, unitId?: number}} Loan */
/** @typedef {{balances: Balance[], revoked?: boolean, lastTaken?: {at: number, place: string}, loans: Loan[]}} Holding */

/** @returns {Holding} */
export const holdingOf = (bearer, item) => bearer.holdings[item.id] ?? { balances: [], loans: [] };

export const openAt = (holding, at) =>
  holding.balances.filter(({ spans }) => spans.some(([start, end]) => start <= at && at < end));

export const total = (quantities) =>
  quantities.includes(null) ? null : quantities.reduce((sum, each) => sum + each, 0);

export const overdueAt = (holding, at) => holding.loans.some(({ due }) => due <= at);

/** @param {Loan[]} loans */
export const numbered = (loans) => loans.map(({ unitId }) => unitId).filter(Boolean);

const leftOf = ({ quantity, used }) => (quantity === null ? null : quantity - used);

export function leftAt(holding, at) {
  const left = total(openAt(holding, at).map(leftOf));
  return left === null ? null : Math.max(0, left - holding.loans.length);
}

/** With no allowance for that time, a unit is due at once. */
export const dueIfLentAt = (holding, at) => Math.max(at, ...openAt(holding, at).map(({ spans }) => spans.at(-1)[1]));

/**
 * Counts one more unit as taken.
 * @param {Holding} holding
 */
export function take(holding, itemType, at, place, unitId = undefined) {
  holding.lastTaken = { at, place };
  if (itemType === "returnable") return void holding.loans.push({ due: dueIfLentAt(holding, at), unitId });
  let candidates = openAt(holding, at);
  if (!candidates.length && itemType === "one_time") candidates = holding.balances.filter(({ daily }) => !daily);
  const charged = candidates.find((balance) => leftOf(balance) !== 0);
  if (charged) charged.used += 1;
}

/**
 * Ends the oldest loan without a number, or else the oldest.
 * @param {Holding} holding
 */
export function endLoan({ loans }) {
  const index = loans.findIndex(({ unitId }) => !unitId);
  loans.splice(Math.max(0, index), 1);
}
