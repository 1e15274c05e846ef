// The organiser's pages for allocations and mail.
import "../kit/copying.js";
import "./filtering.js";
import "./grid.js";
