// data-copies="Copied": copies the input before the button. data-sent-once: a double tap sends a form once.

document.addEventListener("click", async ({ target }) => {
  const button = target.closest("[data-copies]");
  if (!button) return;
  const input = button.previousElementSibling;
  input.select();
  // Without HTTPS there is only the old way.
  const copied = await navigator.clipboard?.writeText(input.value).then(
    () => true,
    () => false,
  );
  if (copied || document.execCommand("copy")) button.querySelector("span").textContent = button.dataset.copies;
});

for (const form of document.querySelectorAll("[data-sent-once]")) {
  const button = form.querySelector("[type=submit]");
  form.addEventListener("submit", () => (button.disabled = true));
  addEventListener("pageshow", () => (button.disabled = false));
}
