// The search from anywhere. "/" and Ctrl-K open it, the arrow keys choose, and Enter goes there.

const template = document.getElementById("finder");
const box = () => document.querySelector("[data-finder] [name=q]");
const hits = () => [...document.querySelectorAll("#found [role=option]")];

function open() {
  if (template && !box()) {
    document.body.append(template.content.cloneNode(true));
    htmx.process(document.querySelector("dialog.finder"));
  }
  const dialog = box().closest("dialog");
  if (dialog && !dialog.open) dialog.showModal();
  box().focus();
  box().select();
  htmx.trigger(box(), "opened");
}

/** @param {HTMLElement} [chosen] */
function choose(chosen) {
  for (const hit of hits()) {
    hit.ariaSelected = String(hit === chosen);
    hit.tabIndex = -1;
  }
  box().ariaExpanded = String(Boolean(chosen));
  box().setAttribute("aria-activedescendant", chosen?.id ?? "");
  chosen?.scrollIntoView({ block: "nearest" });
}

/** @param {KeyboardEvent} event */
function steer(event) {
  const all = hits();
  const at = all.findIndex((hit) => hit.ariaSelected === "true");
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  // A scanner's Enter comes before the results do. Then the form is sent, and the server leads on.
  const areFresh = document.getElementById("found").dataset.words === box().value;
  if (step) choose(all.at((at + step) % all.length));
  else if (event.key === "Enter" && !event.isComposing && areFresh) all[at]?.click();
  else return;
  event.preventDefault();
}

if (template || box()) {
  document.addEventListener("keydown", (event) => {
    const { key, target, ctrlKey, metaKey, altKey } = event;
    const isInInput = target.closest("input:not([type=checkbox], [type=radio]), textarea, select, [contenteditable]");
    const isTyping = isInInput && !(target.type === "search" && !target.value); // Lists open with the focus there.
    const asks = ctrlKey || metaKey ? key?.toLowerCase() === "k" && !altKey : key === "/" && !isTyping;
    if (asks && !event.defaultPrevented && !document.querySelector("dialog[open]:not(.finder)")) {
      event.preventDefault();
      open();
    } else if (target === box()) steer(event);
  });

  document.addEventListener("click", (event) => {
    if (event.target.closest("[data-opens-finder]")) {
      event.preventDefault();
      open();
    } else if (event.target.matches("dialog.finder")) event.target.close();
  });

  document.addEventListener("htmx:afterSwap", ({ detail }) => {
    if (detail.target.id !== "found") return;
    choose(hits()[0]);
    box().form.querySelector("[role=status]").textContent = document.querySelector("#found [data-summary]").textContent;
  });

  if (box()) choose(hits()[0]);
}
