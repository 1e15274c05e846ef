// Prints a report in light colours. The Print button leads to the page with all its rows, marked #print.
import { drawAll } from "./charts.js";

const PAPER_WIDTH = 680;
const { dataset } = document.documentElement;
let theme = dataset.bsTheme;

addEventListener("beforeprint", () => {
  theme = dataset.bsTheme;
  dataset.bsTheme = "light";
  drawAll();
  // Drawn at a wide screen's size, their text would shrink on the paper.
  for (const chart of Object.values(Chart.instances)) {
    chart.resize(PAPER_WIDTH, chart.canvas.closest(".plot-tall") ? 400 : 240);
  }
});
addEventListener("afterprint", () => {
  dataset.bsTheme = theme;
  drawAll();
});
addEventListener("load", printIfAsked);
addEventListener("hashchange", printIfAsked);

function printIfAsked() {
  if (location.hash !== "#print") return;
  history.replaceState(null, "", location.pathname + location.search);
  print();
}
