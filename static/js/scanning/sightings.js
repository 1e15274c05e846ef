// Decides when a code in front of the camera is a new scan: once, however long it stays in view.

const GONE_MS = 3000;
const LONGEST_FRAME_MS = 500;

export class Sightings {
  /** @type {Map<string, number>} for how long each scanned code has been out of view */
  #absent = new Map();
  #lastFrame = 0;

  /**
   * @param {string[]} codes those in this frame, the most likely one first
   * @param {number} now in milliseconds
   * @returns {string | undefined} the code to scan, if any
   */
  see(codes, now) {
    // Only time in which the camera looked counts: a badge has not left just because the phone slept.
    const elapsed = Math.min(now - this.#lastFrame, LONGEST_FRAME_MS);
    this.#lastFrame = now;
    for (const [code, absent] of this.#absent) {
      if (codes.includes(code)) this.#absent.set(code, 0);
      else if (absent + elapsed >= GONE_MS) this.#absent.delete(code);
      else this.#absent.set(code, absent + elapsed);
    }
    // With several in view, only the one that is aimed at: the next person's badge must not spend their meal.
    const [aimedAt] = codes;
    if (aimedAt === undefined || this.#absent.has(aimedAt)) return undefined;
    this.#absent.set(aimedAt, 0);
    return aimedAt;
  }
}

const DOUBLE_READ_MS = 2000;

/**
 * For scanners and NFC readers, which often read twice.
 * @param {(code: string) => void} onCode
 * @returns {(code: string) => void}
 */
export function withoutDoubleReads(onCode) {
  let last = { code: "", at: -Infinity };
  return (code) => {
    const isDouble = code === last.code && Date.now() - last.at < DOUBLE_READ_MS;
    last = { code, at: Date.now() };
    if (!isDouble) onCode(code);
  };
}
