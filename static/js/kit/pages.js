// The few behaviours of the organiser's pages that HTMX does not cover. Each is asked for by a data attribute.
import "./addresses.js";
import "./conditions.js";
import "./confirm.js";
import "./controls.js";
import "./failures.js";
import "./finder.js";
import "./once.js";
import "./pickers.js";
import "./selection.js";
import "./tables.js";
