// The checks that gates and dispensers share: is the badge good, and is the item held right now?
import { openAt } from "./holdings.js";
import { refuse } from "./verdicts.js";

export const covers = (request, item) => !request.itemIds || request.itemIds.includes(item.id);

export function checkStanding(bearer, now) {
  return (
    checkCode(bearer, now) ?? (bearer.blocked ? refuse("participant_blocked", { text: bearer.blockLine }) : undefined)
  );
}

export function checkCode({ credential }, now) {
  if (credential.status) return refuse(`credential_${credential.status}`, { text: credential.reason });
  return credential.expires_at <= now ? refuse("credential_expired", { at: credential.expires_at }) : undefined;
}

export function checkHeld(holding, { now, today }) {
  if (openAt(holding, now).length) return undefined;
  if (!holding.balances.length) return refuse(holding.revoked ? "entitlement_revoked" : "not_entitled");
  const spansOf = (balances) => balances.flatMap(({ spans }) => spans);
  const hours = spansOf(holding.balances.filter(({ has_hours }) => has_hours));
  const hoursToday = hours.filter(([start, end]) => start < today[1] && today[0] < end);
  const nearby = hoursToday.length ? hoursToday : spansOf(holding.balances);
  const starts = nearby.map(([start]) => start).filter((start) => start > now);
  const note = starts.length
    ? { code: "opens_at", at: Math.min(...starts) }
    : { code: "closed_at", at: Math.max(...nearby.map(([, end]) => end)) };
  if (hoursToday.length) return refuse("outside_hours", note);
  return refuse("outside_dates", byDaysOnSite(holding, note) ?? note);
}

/** Names the day instead of a time, if the nearest allowance is one that days on site limit. */
function byDaysOnSite(holding, nearest) {
  for (const { on_site: days = [], spans } of holding.balances) {
    if (nearest.code === "opens_at") {
      const found = days.find(([, opens]) => opens === nearest.at);
      if (found) return { code: "not_until", at: nearest.at, day: found[0] };
    } else if (days.length && spans.at(-1)[1] === nearest.at) {
      const [day, at] = days.at(-1);
      return { code: "last_day_was", at, day };
    }
  }
  return undefined;
}
