// data-selection: ticking rows of a list, a whole page, or all matches.

document.addEventListener("change", ({ target }) => {
  const form = target.closest("[data-selection]");
  if (!form) return;
  const rows = [...form.querySelectorAll("[name=ids]")];
  const wholePage = form.querySelector("[data-selects-page]");
  const everyone = form.elements.everyone;

  if (target === wholePage || target === everyone) {
    for (const row of rows) row.checked = target.checked;
  }
  const ticked = rows.filter((row) => row.checked).length;
  wholePage.checked = ticked === rows.length;
  wholePage.indeterminate = ticked > 0 && !wholePage.checked;
  if (everyone && !wholePage.checked) everyone.checked = false;

  const counter = form.querySelector("[data-selection-count]");
  if (!counter) return; // A closed festival offers nothing to do with them.
  counter.textContent = counter.dataset.selectionCount.replace("{count}", everyone?.checked ? everyone.value : ticked);
  form.querySelector("[data-selection-bar]").hidden = ticked === 0;
});
