// Puts a note into the server's words, which come with the bundle.

const PLAIN_WITHIN_MS = 20 * 3600 * 1000;
const WEEKDAY_WITHIN_MS = 6 * 24 * 3600 * 1000;
/** @type {Intl.DateTimeFormatOptions} */
const PARTS = {
  weekday: "short",
  day: "numeric",
  month: "short",
  hour: "2-digit",
  minute: "2-digit",
  hourCycle: "h23",
};
const KINDS = { access_in: "in", access_out: "out", dispense: "give", return: "take_back", verify: "info" };
const formats = new Map();

/**
 * @param {import("../engine/verdicts.js").Note} note
 * @param {{wordings: Record<string, string[]>, timezone: string}} head
 * @param {import("../engine/decision.js").Facts} facts
 */
export function say(note, { wordings, timezone }, facts) {
  const values = { ...note, time: note.at && shortTime(note.at, timezone, facts) };
  if (note.day) values.day = nameOfDay(note.day, Math.abs(note.at - facts.now) < WEEKDAY_WITHIN_MS);
  const blanks = /%\((\w+)\)s/g;
  const fits = (wording) => [...wording.matchAll(blanks)].every(([, name]) => values[name]);
  // A bundle that the last release stored lacks the newer wordings.
  const known = wordings[note.code] ?? [note.code.replace("headline_", "").replaceAll("_", " ").toUpperCase()];
  const wording = known.find(fits) ?? known.at(-1);
  const said = wording.replace(blanks, (_, name) => values[name]);
  return note.item ? `${note.item}: ${said}` : said;
}

/**
 * What the operator is to do.
 * @param {import("../engine/verdicts.js").Verdict} verdict
 */
export function kindOf({ reason, scanType, note }) {
  if (reason) return "no";
  return scanType === "dispense" && note.item ? "give_some" : KINDS[scanType];
}

/** The large word, from an answer's items. `words` puts a note into words. */
export function headlineOf(kind, items, words) {
  const text = items
    .filter(({ result, item_type }) => result === "granted" && item_type !== "access")
    .map(({ name, unit, quantity }) => [quantity > 1 && `${quantity} ×`, name, unit].filter(Boolean).join(" "))
    .join(" + ");
  return kind === "give" && text ? text : words({ code: `headline_${kind}`, text });
}

export function clockTime(at, timeZone) {
  const { hour, minute } = partsOf(at, timeZone);
  return `${hour}:${minute}`;
}

export function shortTime(at, timeZone, { now, today }) {
  const { weekday, day, month, hour, minute } = partsOf(at, timeZone);
  const isPlain = today[0] <= at && at < today[1] && Math.abs(at - now) < PLAIN_WITHIN_MS;
  if (isPlain) return `${hour}:${minute}`;
  const isEnglish = formats.get(timeZone).resolvedOptions().locale.startsWith("en");
  if (isEnglish) return `${weekday} ${day} ${month} ${hour}:${minute}`;
  // The server puts no comma before the time.
  return formats
    .get(timeZone)
    .format(at)
    .replace(/,(\s\d\d:\d\d)$/, "$1");
}

/** "Saturday" where that can mean only one day, and otherwise "Sat 24 Jul". */
function nameOfDay(isoDay, isNear) {
  const language = document.documentElement.lang || "en";
  const noon = Date.parse(`${isoDay}T12:00Z`);
  if (isNear) return new Intl.DateTimeFormat(language, { weekday: "long", timeZone: "UTC" }).format(noon);
  const { weekday, day, month } = partsOf(noon, "UTC");
  if (language.startsWith("en")) return `${weekday} ${day} ${month}`;
  return new Intl.DateTimeFormat(language, {
    weekday: "short",
    day: "numeric",
    month: "short",
    timeZone: "UTC",
  }).format(noon);
}

function partsOf(at, timeZone) {
  if (!formats.has(timeZone)) formats.set(timeZone, formatFor(timeZone));
  const parts = formats.get(timeZone).formatToParts(at);
  return Object.fromEntries(parts.map(({ type, value }) => [type, value]));
}

function formatFor(timeZone) {
  const language = document.documentElement.lang || "en";
  try {
    return new Intl.DateTimeFormat(language, { ...PARTS, timeZone });
  } catch {
    return new Intl.DateTimeFormat(language, PARTS); // An old phone may not know a zone's new name, but it is on site.
  }
}
