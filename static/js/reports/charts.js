// Draws each canvas with `data-chart` through Chart.js, in the page's colours.

/** @typedef {{name: string, values: number[], tone: string}} Series */
/** @typedef {{kind: "columns" | "bars" | "lines", labels: string[], series: Series[]}} Data */

const COLOURS = ["#7650e6", "#e8710a", "#0c9db5", "#d6336c", "#5c940d", "#1c7ed6", "#c79a00", "#9c6644"];
const TONES = { good: "#1f9d48", bad: "#e03131", rest: "#8a93a666" };
const LONGEST_LABEL = 24;

drawAll();
document.addEventListener("htmx:afterSwap", drawAll);
new MutationObserver(drawAll).observe(document.documentElement, { attributeFilter: ["data-bs-theme"] });

export function drawAll() {
  for (const chart of Object.values(Chart.instances)) chart.destroy();
  for (const canvas of document.querySelectorAll("canvas[data-chart]")) {
    const style = getComputedStyle(canvas);
    Chart.defaults.color = style.color;
    Chart.defaults.font.family = style.fontFamily;
    Chart.defaults.font.size = Math.round(parseFloat(style.fontSize) * 0.86);
    new Chart(canvas, configure(JSON.parse(canvas.dataset.chart)));
  }
}

/** @param {Data} data */
function configure({ kind, labels, series }) {
  const stacked = kind !== "lines";
  const grid = { color: "#8a93a62e" };
  const amounts = {
    stacked,
    beginAtZero: true,
    grid,
    border: { display: false },
    ticks: { precision: 0, maxTicksLimit: 6 },
  };
  const ticks =
    kind === "bars"
      ? { autoSkip: false, callback: (index) => shortened(labels[index]) }
      : { maxRotation: 0, autoSkipPadding: 24 };
  const names = { stacked, grid: { display: false }, ticks };
  return {
    type: stacked ? "bar" : "line",
    data: { labels, datasets: series.map((each, number) => dataset(each, number, stacked)) },
    options: {
      animation: false,
      maintainAspectRatio: false,
      locale: document.documentElement.lang,
      indexAxis: kind === "bars" ? "y" : "x",
      interaction: { mode: "index", axis: kind === "bars" ? "y" : "x", intersect: false },
      scales: kind === "bars" ? { x: amounts, y: names } : { x: names, y: amounts },
      plugins: { legend: { position: "bottom", labels: { boxWidth: 12, boxHeight: 12 } } },
    },
  };
}

/** @param {Series} series @param {number} number @param {boolean} isBar */
function dataset({ name, values, tone }, number, isBar) {
  const colour = TONES[tone] ?? COLOURS[number % COLOURS.length];
  const look = isBar ? { maxBarThickness: 56 } : { borderWidth: 2, pointRadius: values.length > 1 ? 0 : 3 };
  return { label: name, data: values, backgroundColor: colour, borderColor: colour, ...look };
}

/** @param {string} label */
function shortened(label) {
  return label.length > LONGEST_LABEL ? `${label.slice(0, LONGEST_LABEL - 1)}…` : label;
}
