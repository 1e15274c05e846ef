// A table that is too wide for its place becomes a list of cards, with each cell beside its column's heading.
// On a laptop it scrolls instead.

const NARROW = matchMedia("(max-width: 767px)");

/** @param {Element} element */
const overflows = (element) => element.clientWidth > 1 && element.scrollWidth > element.clientWidth + 1;

/** Beside a row's buttons, three columns get a word or two a line. @param {HTMLTableElement} table */
function isCramped(table) {
  const shown = [...(table.tHead?.rows[0]?.cells ?? [])].filter((cell) => cell.getClientRects().length);
  return table.offsetWidth < 500 && shown.length > 3 && table.querySelector("td > .btn-list") !== null;
}

/** @param {HTMLTableElement} table */
function fit(table) {
  const holder = table.parentElement;
  table.classList.remove("as-cards");
  if (!NARROW.matches || !([holder, ...table.querySelectorAll("td")].some(overflows) || isCramped(table))) return;
  labelRows(table);
  table.classList.add("as-cards");
}

/** @param {HTMLTableElement} table */
function labelRows(table) {
  const headings = [...(table.tHead?.rows[0]?.cells ?? [])].flatMap((cell) => {
    const pieces = [...(cell.querySelector("label, a") ?? cell).childNodes].map((node) => node.textContent);
    return Array(cell.colSpan).fill(pieces.join(" ").trim().replace(/\s+/g, " "));
  });
  for (const row of table.querySelectorAll(":scope > :is(tbody, tfoot) > tr")) label(row, headings);
}

/**
 * The first cell with words is the card's title, and needs no heading. Nor do buttons, or a cell across the table.
 * @param {HTMLTableRowElement} row
 * @param {string[]} headings
 */
function label(row, headings) {
  let column = 0;
  let hasTitle = false;
  for (const cell of row.cells) {
    const hasWords = cell.textContent.trim() !== "";
    const isTitle = hasWords && !hasTitle;
    const isControls = cell.querySelector(":scope > :is(.btn-list, .btn, .post-button)") && !cell.nextElementSibling;
    const heading = isTitle || isControls || cell.colSpan > 1 || !hasTitle ? "" : headings[column];
    if (heading) cell.dataset.heading ??= heading;
    cell.classList.toggle("card-title-cell", isTitle);
    cell.classList.toggle("card-empty-cell", !hasWords && !cell.querySelector("input, select, svg, img, progress"));
    hasTitle ||= hasWords;
    column += cell.colSpan;
  }
}

const widths = new WeakMap();
const resized = new ResizeObserver((entries) => {
  for (const { target, contentRect } of entries) {
    if (widths.get(target) === contentRect.width) continue; // Turning into cards changes only the height.
    widths.set(target, contentRect.width);
    requestAnimationFrame(() => target.querySelector("table") && fit(target.querySelector("table")));
  }
});

const newTotals = new MutationObserver(([{ target }]) => labelRows(/** @type {any} */ (target.parentNode)));

function fitAll() {
  for (const table of document.querySelectorAll(":is(.table-responsive, .sheet) > table")) {
    resized.observe(table.parentElement);
    if (table.tFoot) newTotals.observe(table.tFoot, { childList: true });
    fit(table);
  }
}

fitAll();
document.fonts.ready.then(fitAll);
document.addEventListener("htmx:afterSwap", fitAll); // Else a table that refreshes itself is drawn too wide for a moment.
document.addEventListener("htmx:afterSettle", fitAll);

// A wide table that is drawn anew, as after a choice in its last column, stays scrolled to where it was.
let scrolledTo = 0;
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  scrolledTo = detail.target.querySelector("[data-keeps-scroll]")?.scrollLeft ?? 0;
});
document.addEventListener("htmx:afterSwap", ({ detail }) => {
  if (scrolledTo) detail.target.querySelector("[data-keeps-scroll]")?.scrollTo({ left: scrolledTo });
});
