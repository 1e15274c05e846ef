// Giving, taking back and showing at a counter with several items.
import { checkStanding, covers } from "./checks.js";
import { holdingOf, numbered } from "./holdings.js";
import { findUnit, give, show, takeBack, withLoans } from "./items.js";
import { checkRequirements } from "./requirements.js";
import { nearestMiss, ofItem, ofScan, refuse } from "./verdicts.js";

// It is theirs at this hour, so they expect it. Breakfast at lunchtime, or somebody else's dinner, is not missed.
const MISSED = ["limit_reached", "already_collected", "out_of_stock", "unknown_unit", "unit_out"];

const isGranted = ({ result }) => result === "granted";
const isGear = (item) => item.item_type === "returnable";

export function decideDispense(facts, bearer, request) {
  let items = facts.rules.items.filter((item) => covers(request, item));
  const trouble = checkStanding(bearer, facts.now);
  if (trouble) {
    // What they have out is still listed, so that it can be handed back.
    const listed = items.map((item) => withLoans(ofItem(trouble, item), holdingOf(bearer, item).loans));
    return ofScan(
      trouble,
      "dispense",
      listed.filter(({ out }) => out),
    );
  }
  if (request.unit && request.action === "dispense") {
    const gear = gearMeant(items, facts, bearer, request);
    const unclear = whichItem(gear, facts, bearer, request);
    if (unclear) return unclear;
    items = items.filter((item) => gear.includes(item) || (request.itemIds && !isGear(item)));
  }
  const isGiven = (item) => request.action === "dispense" || (facts.rules.auto_dispense && !isGear(item));
  const verdicts = items.map((item) =>
    isGiven(item)
      ? give(item, holdingOf(bearer, item), facts, request.quantity, isGear(item) ? request.unit : undefined)
      : show(item, holdingOf(bearer, item), facts),
  );
  if (verdicts.some(isGranted)) {
    const missed = verdicts.find(({ item, reason }) => MISSED.includes(reason) && isGiven(item));
    if (!missed) return done("dispense", verdicts);
    return {
      scanType: "dispense",
      colour: "yellow",
      note: { ...missed.note, item: missed.item.name },
      items: verdicts,
    };
  }
  const available = verdicts.find(({ result }) => result === "available");
  if (available) return { scanType: "verify", colour: "blue", note: available.note, items: verdicts };
  return ofScan(nearestMiss(verdicts), "dispense", verdicts);
}

export function decideReturn(facts, bearer, request) {
  let items = facts.rules.items.filter((item) => covers(request, item) && isGear(item));
  const trouble = checkStanding(bearer, facts.now);
  if (request.unit) {
    items = gearMeant(items, facts, bearer, request);
    const unclear = whichItem(items, facts, bearer, request);
    if (unclear) return trouble ? ofScan(trouble, "return", unclear.items) : unclear;
  }
  const verdicts = items.map((item) => takeBack(item, holdingOf(bearer, item), facts, request.quantity, request.unit));
  if (!verdicts.some(isGranted)) {
    return ofScan(
      trouble ?? (verdicts.length ? nearestMiss(verdicts) : refuse("nothing_to_return")),
      "return",
      verdicts,
    );
  }
  return trouble
    ? { scanType: "return", colour: "yellow", note: trouble.note, items: verdicts }
    : done("return", verdicts);
}

export function decideVerify(facts, bearer, request) {
  const trouble = checkStanding(bearer, facts.now);
  if (trouble) return ofScan(trouble, "verify");
  const isHeld = ({ balances, loans }) => balances.length || loans.length;
  const held = facts.rules.items.filter((item) => covers(request, item) && isHeld(holdingOf(bearer, item)));
  const items = held.map((item) => show(item, holdingOf(bearer, item), facts));
  // Where a zone is guarded by eye, "Valid" would let them in.
  const note = checkRequirements(facts, bearer)?.note ?? { code: items.length ? "valid" : "holds_nothing" };
  return { scanType: "verify", colour: "blue", note, items };
}

/** The item with a unit of that number. Where a radio and a key are both number 7, the one that is theirs. */
function gearMeant(items, facts, bearer, { action, unit }) {
  const gear = items.filter(isGear);
  const matching = gear.filter((item) => findUnit(item, facts, unit));
  const theirs = matching.filter((item) => {
    const { loans, balances } = holdingOf(bearer, item);
    return action === "return" ? numbered(loans).includes(findUnit(item, facts, unit).id) : balances.length;
  });
  return [theirs, matching].find(({ length }) => length) ?? gear;
}

function whichItem(gear, facts, bearer, request) {
  const unit = gear.length > 1 && findUnit(gear[0], facts, request.unit);
  if (!unit) return undefined;
  const refusal = refuse("unknown_unit", { code: "which_item", text: unit.number });
  const listed = gear.map((item) => withLoans(ofItem(refusal, item), holdingOf(bearer, item).loans));
  return ofScan(refusal, request.action, listed);
}

function done(scanType, items) {
  const caveat = items.find((verdict) => verdict.caveat);
  return { scanType, colour: caveat ? "yellow" : "green", note: (caveat ?? items.find(isGranted)).note, items };
}
