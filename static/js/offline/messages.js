// Puts a note into the server's words, which come with the bundle.

const PLAIN_WITHIN_MS = 20 * 3600 * 1000;
/** @type {Intl.DateTimeFormatOptions} */
const PARTS = {
  weekday: "short",
  day: "numeric",
  month: "short",
  hour: "2-digit",
  minute: "2-digit",
  hourCycle: "h23",
};
const formats = new Map();

/**
 * @param {import("../engine/verdicts.js").Note} note
 * @param {{wordings: Record<string, string[]>, timezone: string}} head
 * @param {import("../engine/decision.js").Facts} facts
 */
export function say(note, { wordings, timezone }, facts) {
  const values = { ...note, time: note.at && shortTime(note.at, timezone, facts) };
  const blanks = /%\((\w+)\)s/g;
  const fits = (wording) => [...wording.matchAll(blanks)].every(([, name]) => values[name]);
  const wording = wordings[note.code].find(fits) ?? wordings[note.code].at(-1);
  return wording.replace(blanks, (_, name) => values[name]);
}

function shortTime(at, timeZone, { now, today }) {
  if (!formats.has(timeZone)) formats.set(timeZone, formatFor(timeZone));
  const parts = formats.get(timeZone).formatToParts(at);
  const { weekday, day, month, hour, minute } = Object.fromEntries(parts.map(({ type, value }) => [type, value]));
  const isPlain = today[0] <= at && at < today[1] && Math.abs(at - now) < PLAIN_WITHIN_MS;
  if (isPlain) return `${hour}:${minute}`;
  const isEnglish = formats.get(timeZone).resolvedOptions().locale.startsWith("en");
  return isEnglish ? `${weekday} ${day} ${month} ${hour}:${minute}` : formats.get(timeZone).format(at);
}

function formatFor(timeZone) {
  const language = document.documentElement.lang || "en";
  try {
    return new Intl.DateTimeFormat(language, { ...PARTS, timeZone });
  } catch {
    return new Intl.DateTimeFormat(language, PARTS); // An old phone may not know a zone's new name, but it is on site.
  }
}
