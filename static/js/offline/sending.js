// Sends waiting scans in batches, and crosses off those that the server acknowledges by nonce.
import { deviceId } from "../scanning/identity.js";

// Well inside the server's limits, and the megabyte that proxies often allow.
const MOST_SCANS = 200;
const MOST_CHARACTERS = 250_000;

const instant = (ms) => new Date(ms).toISOString();

/**
 * @param {import("./journal.js").Entry} entry
 * @param {import("./clock.js").Clock} clock
 */
export function rowOf(entry, clock) {
  const { row, at, undoneAt, effect } = entry;
  const times = { scanned_at: instant(at), undone_at: undoneAt && instant(undoneAt) };
  return { ...row, ...times, participant_id: effect?.personId, clock_error_ms: Math.round(clock.errorAt(entry)) };
}

/**
 * @param {import("./journal.js").Journal} journal
 * @param {import("../scanning/server.js").Server} server
 * @param {import("./clock.js").Clock} clock
 * @param {number} checkpoint
 * @param {string} page a scan page of the checkpoint
 * @returns {Promise<import("../scanning/server.js").Reply | undefined>} the reply that stopped it, if one did
 */
export async function sendWaiting(journal, server, clock, checkpoint, page) {
  for (let batch = nextBatch(journal, checkpoint); batch.length; batch = nextBatch(journal, checkpoint)) {
    const reply = await server.sync(page, {
      device_id: deviceId,
      sent_at: instant(Date.now()),
      scans: batch.map((entry) => rowOf(entry, clock)),
    });
    const receipts = new Map(reply.json?.results?.map((receipt) => [receipt.nonce, receipt]));
    const answered = batch.filter(({ nonce }) => receipts.has(nonce) && journal.get(nonce));
    if (!answered.length) return reply;
    await journal.write(answered.map((sent) => settled(journal.get(sent.nonce), sent, receipts.get(sent.nonce))));
  }
  return undefined;
}

function nextBatch(journal, checkpoint) {
  let characters = 0;
  const waiting = journal.waiting.filter((entry) => entry.checkpoint === checkpoint).slice(0, MOST_SCANS);
  return waiting.filter(({ row }, n) => {
    characters += JSON.stringify(row).length;
    return characters <= MOST_CHARACTERS || n === 0;
  });
}

function settled(entry, sent, { status, scan_id, reason }) {
  if (status === "rejected") return { ...entry, waiting: false, rejected: reason };
  // It may have been undone while it was on its way. Its codes are needed no longer.
  return {
    ...entry,
    waiting: entry.undoneAt !== sent.undoneAt,
    scanId: scan_id,
    row: { ...entry.row, identifier: "", override: undefined },
  };
}
