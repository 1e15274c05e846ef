// Sets light or dark, and the festival's colour, before the first paint, which a module would be too late for.
{
  const { dataset, style } = document.documentElement;
  let chosen = null;
  try {
    chosen = localStorage.getItem("theme");
  } catch {
    // Storage is blocked: follow the system.
  }
  const preferred = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  dataset.bsTheme = chosen ?? preferred;
  dataset.chosenTheme = chosen ?? "";
  // The content policy allows no style attribute, so the shades come as data.
  for (const [name, shade] of Object.entries(JSON.parse(dataset.shades ?? "{}"))) {
    style.setProperty(`--look-${name.replaceAll("_", "-")}`, shade);
  }
}
