// What a refused scan comes to when a supervisor allows it.
import { admit, validPass } from "./gates.js";
import { holdingOf, numbered } from "./holdings.js";
import { endLoans, findUnit, loansToEnd, withLoans } from "./items.js";
import { checkRequirements } from "./requirements.js";
import { isOverridable } from "./verdicts.js";

const ALLOWED = { code: "overridden" };

/**
 * Turns the scan's own verdict into a grant, unless the code is dead or the person blocked.
 * At a counter it concerns the items that the request names, or else the one that the refusal was about.
 * @param {import("./verdicts.js").Verdict} own
 * @returns {import("./verdicts.js").Verdict}
 */
export function override(own, facts, bearer, request) {
  if (own.reason && !isOverridable(own.reason)) return own;
  if (own.scanType === "access_in") {
    // The refusal may have been for an earlier reason.
    const allowed = { ...ALLOWED, text: checkRequirements(facts, bearer)?.note.text };
    return own.reason ? admit(facts, bearer, validPass(facts, bearer), allowed) : own;
  }
  let refused = own.items.filter(({ reason }) => reason && own.scanType !== "verify");
  if (!request.itemIds) refused = refused.filter(({ reason }) => reason === own.reason).slice(0, 1);
  if (!refused.length && !own.reason) return own;
  const force = own.scanType === "dispense" ? giveAnyway : takeBackAnyway;
  const items = own.items.map((each) =>
    refused.includes(each) ? force(each.item, holdingOf(bearer, each.item), facts, request) : each,
  );
  return { scanType: own.scanType, colour: "yellow", note: ALLOWED, items };
}

/** A unit that is booked to someone is taken from them. */
function giveAnyway(item, holding, facts, { quantity, unit: number }) {
  const given = { item, result: "granted", note: ALLOWED, remaining: 0, out: 0, quantity };
  if (item.item_type !== "returnable") return given;
  const unit = findUnit(item, facts, number);
  const kept = holding.loans.filter(({ unitId }) => !unit || unitId !== unit.id);
  const unitIds = unit ? [unit.id] : [];
  return { ...given, out: kept.length + quantity, unitIds, unitIdsOut: [...numbered(kept), ...unitIds] };
}

/** Ends the loan of whoever has the unit, or else as many of their own as fit. No stock comes out of nothing. */
function takeBackAnyway(item, holding, facts, { quantity, unit: number }) {
  const unit = findUnit(item, facts, number);
  const ending = loansToEnd(holding, unit, number).slice(0, quantity);
  if (ending.length) return endLoans(item, holding, facts, ending);
  const taken = withLoans(
    { item, result: "granted", note: { code: "nothing_booked" }, remaining: null },
    holding.loans,
  );
  return unit?.holder_id ? { ...taken, note: ALLOWED, quantity: 1, unitIds: [unit.id] } : taken;
}
