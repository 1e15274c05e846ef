// data-section-switch: shown only for a question that has both a heading and a condition.

const part = document.querySelector("[data-section-switch]");

function apply() {
  const { heading, condition } = part.closest("form").elements;
  part.hidden = !heading.value.trim() || !condition.value;
}

if (part) {
  document.addEventListener("input", apply);
  document.addEventListener("change", apply);
  apply();
}
