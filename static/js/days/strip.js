// data-ticks-phase: ticks all days of a phase at once, or unticks them if all are ticked.

document.addEventListener("click", ({ target }) => {
  const phase = target.closest("[data-ticks-phase]")?.closest("[data-phase]");
  if (!phase) return;
  const days = [...phase.querySelectorAll("input")];
  const tick = !days.every((day) => day.checked);
  for (const day of days) day.checked = tick;
  days[0].dispatchEvent(new Event("change", { bubbles: true }));
});
