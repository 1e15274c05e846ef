// Finding someone by name, for whoever has lost their badge on the way.

const PAUSE_MS = 200;

export class Search {
  #timer;

  /**
   * @param {HTMLElement} panel
   * @param {import("../offline/fallback.js").Fallback} server or the phone in its place
   * @param {(person: string, name: string) => void} onChosen
   */
  constructor(panel, server, onChosen) {
    this.panel = panel;
    this.server = server;
    this.input = panel.querySelector("input");
    this.list = panel.querySelector("#found");
    this.input.addEventListener("input", () => {
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.#find(this.input.value), PAUSE_MS);
    });
    panel.addEventListener("keydown", ({ key }) => key === "Escape" && this.close());
    panel.addEventListener("click", ({ target }) => {
      const button = target.closest("button");
      if (!button) return;
      this.close();
      if (button.dataset.person) onChosen(button.dataset.person, button.dataset.name);
    });
  }

  open() {
    this.panel.hidden = false;
    this.input.focus();
  }

  close() {
    clearTimeout(this.#timer);
    this.panel.hidden = true;
    this.input.value = "";
    this.list.replaceChildren();
  }

  async #find(text) {
    const reply = await this.server.search(text);
    if (text !== this.input.value) return;
    if (reply.html === undefined) this.list.textContent = reply.message || this.panel.dataset.failed;
    else this.list.innerHTML = reply.html;
  }
}
