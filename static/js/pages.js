// The few behaviours of the organiser's pages that HTMX does not cover. Each is asked for by a data attribute.
import "./pages/conditions.js";
import "./pages/confirm.js";
import "./pages/controls.js";
import "./pages/failures.js";
import "./pages/selection.js";
