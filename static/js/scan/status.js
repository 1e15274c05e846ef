// The pill that shows whether the server can be reached. Asking also tells organisers that the phone is alive.

const EVERY_MS = 15000;

export class Pill {
  /** @param {HTMLElement} element with the words for each state as data */
  constructor(element) {
    this.element = element;
  }

  /** @param {boolean} reachable */
  contact(reachable) {
    if (!reachable) this.#show("offline");
    else if (this.element.dataset.state === "offline") this.#show("online");
  }

  /** @param {import("./server.js").Server} server */
  watch(server) {
    const ask = async () => {
      if (document.hidden) return;
      const reply = await server.status();
      if (reply.status >= 400 && reply.status < 500) return this.#show("ended");
      try {
        this.#show(JSON.parse(reply.html).scanning_enabled ? "online" : "stopped");
      } catch {
        this.#show("offline");
      }
    };
    setInterval(ask, EVERY_MS);
    addEventListener("online", ask);
    addEventListener("offline", () => this.#show("offline"));
    document.addEventListener("visibilitychange", ask);
  }

  #show(state) {
    if (this.element.dataset.state === state) return;
    this.element.dataset.state = state;
    this.element.textContent = this.element.dataset[state];
  }
}
