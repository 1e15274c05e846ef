// What someone must have done before a gate lets them in.
import { refuse } from "./verdicts.js";

/**
 * Refuses someone who lacks any of the checkpoint's requirements, and names all that they lack.
 * @param {import("./decision.js").Facts} facts
 * @param {import("./decision.js").Bearer} bearer
 */
export function checkRequirements({ rules, now }, { needs = {} }) {
  const missing = (rules.requirements ?? []).filter(({ id }) => id in needs && (needs[id] ?? now) <= now);
  if (!missing.length) return undefined;
  const code = missing.every(({ id }) => needs[id]) ? "requirement_expired" : "requirement_missing";
  return refuse("requirement_missing", { code, text: missing.map(({ name }) => name).join(", ") });
}
