// The menu and theme buttons, inputs that send their form, the current tab, and the suggested time zone.

document.addEventListener("click", ({ target }) => {
  const toggle = target.closest("[data-toggles]");
  if (toggle) {
    toggle.ariaExpanded = String(document.getElementById(toggle.dataset.toggles).classList.toggle("open"));
  }
  const theme = target.closest("[data-chooses-theme]");
  if (theme) chooseTheme(theme.dataset.choosesTheme);
  if (target.closest("[data-switches-theme]")) {
    chooseTheme(document.documentElement.dataset.bsTheme === "dark" ? "light" : "dark");
  }
});

/** @param {string} theme Empty to follow the system. */
function chooseTheme(theme) {
  const { dataset } = document.documentElement;
  dataset.bsTheme = theme || (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");
  markTheme(theme);
  if (theme) localStorage.setItem("theme", theme);
  else localStorage.removeItem("theme");
}

/** @param {string} theme */
function markTheme(theme) {
  for (const button of document.querySelectorAll("[data-chooses-theme]")) {
    button.ariaPressed = String(button.classList.toggle("active", button.dataset.choosesTheme === theme));
  }
}

markTheme(document.documentElement.dataset.chosenTheme);

document.addEventListener("change", ({ target }) => {
  if (target.closest("[data-submits-on-change]")) target.form.requestSubmit();
});

// In a row of tabs or days that scrolls, the current one comes to the middle.
for (const current of document.querySelectorAll("main nav > [aria-current]")) {
  const [own, row] = [current, current.parentElement].map((each) => each.getBoundingClientRect());
  current.parentElement.scrollLeft += own.left - row.left - (row.width - own.width) / 2;
}

for (const input of document.querySelectorAll("[data-suggests-time-zone]")) {
  input.value ||= Intl.DateTimeFormat().resolvedOptions().timeZone;
}
