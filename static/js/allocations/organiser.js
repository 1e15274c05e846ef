// The organiser's pages for allocations and mail.
import "./copying.js";
import "./filtering.js";
import "./grid.js";
