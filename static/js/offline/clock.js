// The server's time, as far as this device knows it. Its own clock may be wrong, and may be set at any moment.
import { recall, remember } from "../scanning/remembered.js";

const TOLERANCE_MS = 30000;
const SET_BY_HAND_WITHIN_MS = 90000;

/** @typedef {{at: number, clockError?: number, isGuess?: boolean}} Stamp the device's time, and what to add to it */

export class Clock {
  /** What to add to the device's time. */
  error = Number(recall("clockError"));
  /** Whether the error is only known to be at least this. */
  #isGuess = recall("clockIsGuessed") === "true";
  /** The latest time that it is known to have been. */
  #latest = Number(recall("latestTime"));
  #lead = Date.now() - performance.now();

  get now() {
    const { at, clockError } = this.stamp();
    return at + clockError;
  }

  /** @returns {Stamp} */
  stamp() {
    const at = Date.now();
    const jump = this.#jump();
    // Sleep looks like a jump forward, so that counts as setting the clock only if it puts the clock right.
    const isPutRight = jump > TOLERANCE_MS && Math.abs(jump - this.error) < SET_BY_HAND_WITHIN_MS;
    if (jump < -TOLERANCE_MS || isPutRight) this.#know(this.error - jump, this.#isGuess);
    // It was set back while the page was closed, or a flat battery reset it.
    else if (at + this.error < this.#latest - TOLERANCE_MS) this.#know(this.#latest - at, true);
    this.#latest = remember("latestTime", at + this.error);
    return { at, clockError: this.error, isGuess: this.#isGuess };
  }

  /**
   * The server read its clock between our two readings, however slow the network.
   * @param {number} serverTime
   * @param {number} askedAt by the device's clock
   */
  set(serverTime, askedAt) {
    const [before, after] = [askedAt, Date.now()];
    if (after < before || after - before > TOLERANCE_MS) return; // The phone slept meanwhile, or its clock was set.
    this.#jump();
    const isRight = before - TOLERANCE_MS <= serverTime && serverTime <= after + TOLERANCE_MS;
    this.#know(isRight ? 0 : serverTime - before, false);
    this.#latest = remember("latestTime", after + this.error);
  }

  /**
   * @param {Stamp & {effect?: {at: number}}} stamp of a scan. An earlier release noted the corrected time in its effect.
   * @returns {number} what to add to its time
   */
  errorAt({ at, clockError, isGuess, effect }) {
    const known = clockError ?? (effect ? effect.at - at : this.error);
    return isGuess ? Math.max(known, this.error) : known;
  }

  /** How far the device's clock has moved against the steady one, since the last time that this was asked. */
  #jump() {
    const before = this.#lead;
    this.#lead = Date.now() - performance.now();
    return this.#lead - before;
  }

  #know(error, isGuess) {
    this.error = remember("clockError", Math.abs(error) > TOLERANCE_MS ? Math.round(error) : 0);
    this.#isGuess = remember("clockIsGuessed", String(isGuess)) === "true";
  }
}
