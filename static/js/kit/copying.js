// data-copies="Copied": copies the input before the button.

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
