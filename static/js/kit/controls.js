// The menu and theme buttons, inputs that send their form, and the suggested time zone.

document.addEventListener("click", ({ target }) => {
  const toggle = target.closest("[data-toggles]");
  if (toggle) {
    toggle.ariaExpanded = String(document.getElementById(toggle.dataset.toggles).classList.toggle("open"));
  }
  if (target.closest("[data-switches-theme]")) {
    const { dataset } = document.documentElement;
    dataset.bsTheme = dataset.bsTheme === "dark" ? "light" : "dark";
    localStorage.setItem("theme", dataset.bsTheme);
  }
});

document.addEventListener("change", ({ target }) => {
  if (target.closest("[data-submits-on-change]")) target.form.requestSubmit();
});

for (const input of document.querySelectorAll("[data-suggests-time-zone]")) {
  input.value ||= Intl.DateTimeFormat().resolvedOptions().timeZone;
}
