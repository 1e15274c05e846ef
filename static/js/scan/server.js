// Everything that the scan page asks of the server. It shows nothing.

const TIMEOUT_MS = 8000;

/** @typedef {{identifier?: string, person?: string, action?: string, "items[]"?: string, quantity?: number, notes?: string, nonce?: string}} Scan */
/** @typedef {{html: string} | {status: number, message: string}} Reply a failure with status 0 had no answer */

export class Server {
  /**
   * @param {string} prefix the page's own address
   * @param {Record<string, string>} headers
   * @param {(reachable: boolean) => void} onContact
   */
  constructor(prefix, headers, onContact) {
    // That header makes the server give a problem as plain text, not as a page.
    Object.assign(this, { prefix, headers: { ...headers, "HX-Request": "true" }, onContact });
  }

  /** @param {Scan & {device_id: string}} scan */
  scan(scan) {
    return this.#ask("", scan);
  }

  /** @param {string} nonce */
  undo(nonce) {
    return this.#ask("/undo", { nonce });
  }

  /** @param {string} q */
  search(q) {
    return this.#ask(`/search?${new URLSearchParams({ q })}`);
  }

  status() {
    return this.#ask("/status");
  }

  /** @returns {Promise<Reply>} */
  async #ask(path, values) {
    const body = values && new URLSearchParams(Object.entries(values).filter(([, value]) => value !== undefined));
    const options = { method: body ? "POST" : "GET", body, headers: this.headers, redirect: "error" };
    let reply = { status: 0, message: "" };
    try {
      const response = await fetch(this.prefix + path, { ...options, signal: AbortSignal.timeout(TIMEOUT_MS) });
      const text = await response.text();
      if (response.ok) reply = { html: text };
      else if (response.headers.get("Content-Type")?.startsWith("text/plain")) reply = { status: response.status, message: text };
    } catch {
      // The reply above says it.
    }
    this.onContact(reply.status !== 0);
    return reply;
  }
}
