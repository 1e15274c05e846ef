// data-depends-on="key" data-depends-value="option": shows a question only after that answer.

function apply() {
  // In the order of the page, so that a hidden question also hides those that depend on it.
  for (const question of document.querySelectorAll("[data-depends-on]")) {
    const sent = new FormData(question.form);
    const name = `answers.${question.dataset.dependsOn}`;
    const given = [...sent.getAll(name).slice(-1), ...sent.getAll(`${name}[]`)];
    question.hidden = question.disabled = !given.includes(question.dataset.dependsValue);
  }
}

// The server would refuse such a file only after it has all been sent.
document.addEventListener("change", ({ target }) => {
  if (!target.dataset.tooLarge) return;
  target.setCustomValidity(target.files[0]?.size > 25 * 2 ** 20 ? target.dataset.tooLarge : "");
  target.reportValidity();
});

document.addEventListener("change", apply);
window.addEventListener("pageshow", apply);
apply();
document.querySelector("[aria-invalid=true], .invalid-feedback")?.scrollIntoView({ block: "center" });
