// data-when="item_type=access,one_time": shows a part of a form, and sends its inputs, only for those values.

function apply() {
  for (const part of document.querySelectorAll("[data-when]")) {
    const [name, values] = part.dataset.when.split("=");
    const form = part.closest("form");
    const chosen = name.endsWith("[]") ? new FormData(form).getAll(name) : [form.elements[name]?.value];
    part.hidden = !values.split(",").some((value) => chosen.includes(value));
    // Hidden inputs stay on, so that a list or a switch that does not apply is sent as empty.
    for (const input of part.querySelectorAll("input:not([type=hidden]), select, textarea")) {
      input.disabled = input.closest("[data-when][hidden]") !== null;
    }
  }
}

document.addEventListener("change", apply);
document.addEventListener("htmx:afterSwap", apply);
apply();
