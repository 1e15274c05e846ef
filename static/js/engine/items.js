// One item at a counter: show it, give it, or take it back.
import { checkHeld } from "./checks.js";
import { dueIfLentAt, leftAt, numbered, openAt, overdueAt, total } from "./holdings.js";
import { ofItem, refuse } from "./verdicts.js";

export function show(item, holding, facts) {
  const remaining = item.item_type === "access" ? null : remainingOf(item, holding, facts);
  const available = withLoans({ item, result: "available", remaining }, holding.loans);
  if (available.out) {
    const [caveat, at] = [overdueAt(holding, facts.now), Math.min(...holding.loans.map(({ due }) => due))];
    return { ...available, caveat, note: { code: caveat ? "overdue" : "on_loan", number: available.out, at } };
  }
  const refusal = check(item, holding, facts, 1);
  if (refusal) return ofItem(refusal, item, remaining);
  if (item.item_type === "consumable") return { ...available, note: whatIsLeft(holding, facts, 0) };
  return { ...available, note: { code: item.item_type === "access" ? "valid" : "to_collect" } };
}

/** `number` is that of the unit, for returnable gear. */
export function give(item, holding, facts, quantity, number = undefined) {
  const [before, unit] = [remainingOf(item, holding, facts), findUnit(item, facts, number)];
  const refusal = check(item, holding, facts, quantity) ?? checkLending(unit, number, holding);
  if (refusal) return withLoans(ofItem(refusal, item, before), holding.loans);
  const given = { item, result: "granted", remaining: before === null ? null : before - quantity, out: 0, quantity };
  if (item.item_type === "consumable") {
    const left = whatIsLeft(holding, facts, quantity);
    if (given.remaining === 0 && left.number !== 0) return { ...given, note: { code: "last_in_stock" }, caveat: true };
    // The only one is not the last of several.
    return { ...given, note: left, caveat: given.remaining === 0 && left.out_of !== 1 };
  }
  if (item.item_type !== "returnable") return { ...given, note: { code: "handed_over", number: quantity } };
  const [out, caveat] = [holding.loans.length + quantity, overdueAt(holding, facts.now)];
  const note = caveat
    ? { code: "overdue", at: holding.loans[0].due }
    : { code: "on_loan", at: dueIfLentAt(holding, facts.now) };
  const unitIds = unit ? [unit.id] : [];
  const unitIdsOut = [...numbered(holding.loans), ...unitIds];
  return { ...given, out, caveat, note: { ...note, number: out }, unitIds, unitIdsOut };
}

export function takeBack(item, holding, facts, quantity, number = undefined) {
  const [had, unit] = [holding.loans.length, findUnit(item, facts, number)];
  const ending = loansToEnd(holding, unit, number).slice(0, quantity);
  const refused = (refusal) => withLoans(ofItem(refusal, item, remainingOf(item, holding, facts)), holding.loans);
  if (had < quantity) return refused(refuse("nothing_to_return", { number: had }));
  if (number && !unit) return refused(refuse("unknown_unit"));
  if (!ending.length) return refused(refuse("unit_not_theirs", { text: unit.number }));
  return endLoans(item, holding, facts, ending);
}

/** The loans that a return could end, the likeliest first. */
export function loansToEnd({ loans }, unit, number) {
  const plain = loans.filter(({ unitId }) => !unitId);
  if (!number) return [...plain, ...loans.filter(({ unitId }) => unitId)];
  if (unit && numbered(loans).includes(unit.id)) return loans.filter(({ unitId }) => unitId === unit.id);
  return unit?.holder_id ? [] : plain; // It was lent without noting its number.
}

export function endLoans(item, holding, facts, ending) {
  const [loans, caveat] = [holding.loans.filter((loan) => !ending.includes(loan)), overdueAt(holding, facts.now)];
  const remaining = remainingOf(item, { ...holding, loans }, facts, ending.length);
  const note = { code: caveat ? "returned_late" : "returned", number: loans.length };
  const moved = { quantity: ending.length, unitIds: numbered(ending) };
  return withLoans({ item, result: "granted", note, remaining, caveat, ...moved }, loans);
}

/** @returns {import("./verdicts.js").Unit | undefined} */
export const findUnit = (item, { units }, number) =>
  number
    ? units.find((unit) => unit.item_id === item.id && unit.number.toLowerCase() === number.toLowerCase())
    : undefined;

/** Adds what the person has out after the scan. */
export const withLoans = (verdict, loans) => ({ ...verdict, out: loans.length, unitIdsOut: numbered(loans) });

function checkLending(unit, number, holding) {
  if (!unit) return number ? refuse("unknown_unit") : undefined;
  const refused = (code) => refuse("unit_out", { code, text: unit.number });
  if (numbered(holding.loans).includes(unit.id)) return refused("unit_already_theirs");
  if (unit.state) return refused(`unit_${unit.state}`);
  return unit.holder_id ? refused("unit_out") : undefined;
}

function check(item, holding, facts, quantity) {
  const refusal = checkHeld(holding, facts);
  if (refusal) return refusal;
  const [left, stock] = [leftAt(holding, facts.now), facts.stock[item.id]];
  if (left !== null && left < quantity) return overLimit(item, holding, left);
  return stock < quantity ? refuse("out_of_stock", { number: Math.max(0, stock) }) : undefined;
}

function overLimit(item, { loans, lastTaken }, left) {
  if (left) return refuse("limit_reached", { code: "too_few", number: left });
  if (loans.length) return refuse("limit_reached", { code: "on_loan", number: loans.length, at: loans[0].due });
  return refuse(item.item_type === "one_time" ? "already_collected" : "limit_reached", {
    at: lastTaken?.at,
    text: lastTaken?.place,
  });
}

function remainingOf(item, holding, facts, restocked = 0) {
  const [left, stock] = [leftAt(holding, facts.now), facts.stock[item.id]];
  return stock === undefined ? left : Math.max(0, Math.min(left ?? Infinity, stock + restocked));
}

function whatIsLeft(holding, { now }, taken) {
  const [open, left] = [openAt(holding, now), leftAt(holding, now)];
  if (left === null) return { code: "unlimited" };
  const code = open.some(({ daily }) => daily) ? "left_today" : "left_in_all";
  return { code, number: left - taken, out_of: total(open.map(({ quantity }) => quantity)) };
}
