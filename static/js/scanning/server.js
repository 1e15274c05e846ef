// Everything that the scan page asks of the server. It shows nothing.

const TIMEOUT_MS = 8000;
const SYNC_TIMEOUT_MS = 30000;
const BUNDLE_TIMEOUT_MS = 180000;
const NO_ANSWER = { status: 0, message: "" };

/** @typedef {{refused?: string, reason?: string, supervisor?: string}} Overriding `refused` is that scan's nonce */
/** @typedef {Overriding & {identifier?: string, person?: string, action?: string, "items[]"?: string, quantity?: number, unit?: string, notes?: string, nonce?: string, device_id?: string}} Scan */
/** @typedef {{scan_id: number, scan_type: string, given: number[]}} Done what a granted scan did */
/** @typedef {{html?: string, json?: any, picture?: ArrayBuffer, done?: Done, status?: number, message?: string}} Reply a failure with status 0 had no answer of use */

const form = (values) => new URLSearchParams(Object.entries(values).filter(([, value]) => value !== undefined));

export class Server {
  /**
   * @param {string} prefix the page's own address
   * @param {Record<string, string>} headers
   */
  constructor(prefix, headers) {
    // That header makes the server give a problem as plain text, not as a page.
    this.prefix = prefix;
    this.headers = { ...headers, "HX-Request": "true" };
  }

  /** @param {Scan} scan */
  scan(scan, timeout = TIMEOUT_MS) {
    const { refused, reason, supervisor, notes, nonce, "items[]": item } = scan;
    if (!refused) return this.#ask(this.prefix, timeout, form(scan));
    return this.#ask(
      `${this.prefix}/override`,
      timeout,
      form({ refused, reason, supervisor, notes, nonce, "items[]": item }),
    );
  }

  /** @param {string} nonce */
  undo(nonce, timeout = TIMEOUT_MS) {
    return this.#ask(`${this.prefix}/undo`, timeout, form({ nonce }));
  }

  /** @param {string} q */
  search(q, timeout = TIMEOUT_MS) {
    return this.#ask(`${this.prefix}/search?${form({ q })}`, timeout);
  }

  /** @param {number} waiting scans on this device, which tells organisers that it is behind */
  async status(waiting) {
    const reply = await this.#ask(`${this.prefix}/status?${form({ waiting })}`, TIMEOUT_MS);
    if (reply.json?.csrf_token) this.headers["X-CSRFToken"] = reply.json.csrf_token;
    return reply;
  }

  /** @param {string} uuid */
  photo(uuid) {
    return this.#ask(`${this.prefix}/photo/${uuid}?size=small`, TIMEOUT_MS);
  }

  /** @param {string | undefined} since */
  bundle(since, page = this.prefix) {
    return this.#ask(`${page}/bundle?${form({ since })}`, BUNDLE_TIMEOUT_MS);
  }

  /** @param {string} page the scan page that the scans belong to */
  sync(page, upload) {
    const text = JSON.stringify(upload, (_name, value) => value?.toWellFormed?.() ?? value);
    return this.#ask(`${page}/sync`, SYNC_TIMEOUT_MS, new Blob([text], { type: "application/json" }));
  }

  /** @returns {Promise<Reply>} */
  async #ask(url, timeout, body) {
    /** @type {RequestInit} */
    const options = { method: body ? "POST" : "GET", body, headers: this.headers, redirect: "error" };
    try {
      const response = await fetch(url, { ...options, signal: AbortSignal.timeout(timeout) });
      const { status, headers } = response;
      // A captive portal or a proxy can answer anything, but does not know this header.
      if (!headers.has("Stagedoor-Release") || status >= 500) return NO_ANSWER;
      if (!response.ok) return { status, message: await response.text() };
      if (headers.get("Content-Type").includes("json")) return { json: await response.json() };
      if (headers.get("Content-Type").includes("image")) return { picture: await response.arrayBuffer() };
      return { html: await response.text(), done: JSON.parse(headers.get("Stagedoor-Done")) };
    } catch {
      return NO_ANSWER;
    }
  }
}
