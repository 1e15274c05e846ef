// Giving, taking back and showing at a counter with several items.
import { checkStanding, covers } from "./checks.js";
import { holdingOf } from "./holdings.js";
import { give, show, takeBack } from "./items.js";
import { nearestMiss, ofItem, ofScan, refuse } from "./verdicts.js";

const isGranted = ({ result }) => result === "granted";

export function decideDispense(facts, bearer, request) {
  const items = facts.rules.items.filter((item) => covers(request, item));
  const trouble = checkStanding(bearer, facts.now);
  if (trouble) {
    // What they have out is still listed, so that it can be handed back.
    const listed = items.map((item) => ofItem(trouble, item, 0, holdingOf(bearer, item).loans.length));
    return ofScan(
      trouble,
      "dispense",
      listed.filter(({ out }) => out),
    );
  }
  const isGiven = (item) =>
    request.action === "dispense" || (facts.rules.auto_dispense && item.item_type !== "returnable");
  const verdicts = items.map((item) =>
    (isGiven(item) ? give : show)(item, holdingOf(bearer, item), facts, request.quantity),
  );
  if (verdicts.some(isGranted)) return done("dispense", verdicts);
  const available = verdicts.find(({ result }) => result === "available");
  if (available) return { scanType: "verify", colour: "blue", note: available.note, items: verdicts };
  return ofScan(nearestMiss(verdicts), "dispense", verdicts);
}

export function decideReturn(facts, bearer, request) {
  const items = facts.rules.items.filter((item) => covers(request, item) && item.item_type === "returnable");
  const verdicts = items.map((item) => takeBack(item, holdingOf(bearer, item), facts, request.quantity));
  const trouble = checkStanding(bearer, facts.now);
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
  return { scanType: "verify", colour: "blue", note: { code: items.length ? "valid" : "holds_nothing" }, items };
}

function done(scanType, items) {
  const caveat = items.find((verdict) => verdict.caveat);
  return { scanType, colour: caveat ? "yellow" : "green", note: (caveat ?? items.find(isGranted)).note, items };
}
