// One item at a counter: show it, give it, or take it back.
import { checkHeld } from "./checks.js";
import { dueIfLentAt, leftAt, openAt, overdueAt, total } from "./holdings.js";
import { ofItem, refuse } from "./verdicts.js";

export function show(item, holding, facts) {
  const remaining = item.item_type === "access" ? null : remainingOf(item, holding, facts);
  const available = { item, result: "available", remaining, out: holding.loans.length };
  if (available.out) {
    const caveat = overdueAt(holding, facts.now);
    return {
      ...available,
      caveat,
      note: { code: caveat ? "overdue" : "on_loan", number: available.out, at: Math.min(...holding.loans) },
    };
  }
  const refusal = check(item, holding, facts, 1);
  if (refusal) return ofItem(refusal, item, remaining);
  if (item.item_type === "consumable") return { ...available, note: whatIsLeft(holding, facts, 0) };
  return { ...available, note: { code: item.item_type === "access" ? "valid" : "to_collect" } };
}

export function give(item, holding, facts, quantity) {
  const before = remainingOf(item, holding, facts);
  const refusal = check(item, holding, facts, quantity);
  if (refusal) return ofItem(refusal, item, before, holding.loans.length);
  const given = { item, result: "granted", remaining: before === null ? null : before - quantity, out: 0 };
  if (item.item_type === "consumable")
    return { ...given, note: whatIsLeft(holding, facts, quantity), caveat: given.remaining === 0 };
  if (item.item_type !== "returnable") return { ...given, note: { code: "handed_over", number: quantity } };
  const [out, caveat] = [holding.loans.length + quantity, overdueAt(holding, facts.now)];
  const note = caveat
    ? { code: "overdue", at: holding.loans[0] }
    : { code: "on_loan", at: dueIfLentAt(holding, facts.now) };
  return { ...given, out, caveat, note: { ...note, number: out } };
}

export function takeBack(item, holding, facts, quantity) {
  const had = holding.loans.length;
  if (had < quantity)
    return ofItem(refuse("nothing_to_return", { number: had }), item, remainingOf(item, holding, facts), had);
  const [out, caveat] = [had - quantity, overdueAt(holding, facts.now)];
  const remaining = remainingOf(item, { ...holding, loans: holding.loans.slice(quantity) }, facts, quantity);
  return {
    item,
    result: "granted",
    note: { code: caveat ? "returned_late" : "returned", number: out },
    remaining,
    out,
    caveat,
  };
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
  if (loans.length) return refuse("limit_reached", { code: "on_loan", number: loans.length, at: loans[0] });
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
