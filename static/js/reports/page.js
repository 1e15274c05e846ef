// What reports and the dashboard need beyond HTMX. Each part is asked for by a data attribute.
import "./charts.js";
import "./live.js";
import "./printing.js";
