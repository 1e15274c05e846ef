// What reports and the dashboard need beyond HTMX. Each part is asked for by a data attribute.
import "./reports/charts.js";
import "./reports/live.js";
import "./reports/printing.js";
