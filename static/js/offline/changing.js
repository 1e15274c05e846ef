// The panel in which a paired phone changes to another of its checkpoints, with or without the server.

/**
 * @param {HTMLAnchorElement} back the link to the server's list, which the panel stands in for
 * @param {HTMLElement} panel
 * @param {import("./contact.js").Contact} contact
 */
export function offerOtherCheckpoints(back, panel, contact) {
  const [list, blank] = [panel.querySelector("nav"), panel.querySelector("template").content.firstElementChild];
  /** @param {import("./other-checkpoints.js").Checkpoint} checkpoint */
  const link = ({ name, page, isReady }) => {
    const each = blank.cloneNode(true);
    each.querySelector("bdi").textContent = name;
    if (isReady || contact.state !== "offline") {
      each.href = page;
      each.querySelector("small").remove();
    }
    return each;
  };
  back.addEventListener("click", (event) => {
    const { others } = contact.otherCheckpoints;
    if (!others.length && contact.state !== "offline") return;
    event.preventDefault();
    list.replaceChildren(...others.map(link));
    panel.querySelector("[data-none]").hidden = others.length > 0;
    panel.hidden = !panel.hidden;
  });
  panel.querySelector("[data-close]").addEventListener("click", () => (panel.hidden = true));
}
