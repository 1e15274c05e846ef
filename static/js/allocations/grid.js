// data-grid: edits like a spreadsheet. A cell is saved when it is left, and a pasted block as one change.

const grid = document.querySelector("[data-grid]");
const banner = document.getElementById("failure");
const state = document.getElementById("grid-state");
const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], Enter: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
let saving = Promise.resolve();

grid?.addEventListener("focusin", ({ target }) => target.select?.());
grid?.addEventListener("click", ({ target }) => target.closest("td")?.querySelector("input")?.focus());
grid?.addEventListener("change", ({ target }) => save([target]));

grid?.addEventListener("keydown", (event) => {
  const { target, key } = event;
  if (!target.matches("input")) return;
  if (key === "Escape") target.value = target.defaultValue;
  const [down, right] = STEPS[key] ?? [];
  const inText =
    target.selectionStart === target.selectionEnd && target.selectionStart !== (right < 0 ? 0 : target.value.length);
  const next = key in STEPS && !(right && inText) && neighbour(target, down, right);
  if (!next) return;
  event.preventDefault();
  next.focus();
});

grid?.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text").replace(/\r?\n$/, "");
  if (!event.target.matches("input") || !/[\t\n]/.test(text)) return;
  event.preventDefault();
  const lines = text.split(/\r?\n/);
  if (grid.dataset.pastThePage && !neighbour(event.target, lines.length - 1, 0)) {
    banner.textContent = grid.dataset.pastThePage;
    banner.hidden = false;
    return;
  }
  const inputs = lines.flatMap((line, down) =>
    line.split("\t").flatMap((value, right) => {
      const input = neighbour(event.target, down, right);
      if (input) input.value = value.trim();
      return input ?? [];
    }),
  );
  save(inputs);
});

/** Rows that the search has hidden are skipped. @returns {HTMLInputElement | undefined} */
function neighbour(input, down, right) {
  const rows = [...grid.tBodies[0].rows].filter((row) => !row.hidden);
  const row = rows[rows.indexOf(input.closest("tr")) + down];
  return row?.cells[input.parentElement.cellIndex + right]?.querySelector("input") ?? undefined;
}

/** One after the other, so that the last thing typed is what stands. @param {HTMLInputElement[]} inputs */
function save(inputs) {
  const edits = inputs.map((input) => ({ input, typed: input.value }));
  state.textContent = "";
  saving = saving.then(async () => {
    const failure = await send(edits).catch(() => banner.dataset.offline);
    for (const { input, typed } of edits) {
      if (!failure) showSaved(input, Number(typed));
      if (input.value === typed) input.value = input.defaultValue;
    }
    inputs.find((input) => input === document.activeElement)?.select();
    banner.textContent = failure ?? "";
    banner.hidden = !failure;
    state.textContent = failure ? "" : state.dataset.saved;
  });
}

/** @returns {Promise<string | undefined>} Why it was refused. */
async function send(edits) {
  if (!edits.every(({ typed }) => /^\s*\d{0,9}\s*$/.test(typed))) return grid.dataset.notANumber;
  const cells = edits.map(({ input, typed }) => ({
    group_id: input.closest("tr").dataset.group,
    entitlement_item_id: grid.tHead.rows[0].cells[input.parentElement.cellIndex].dataset.item,
    quantity: Number(typed),
    shown: Number(input.defaultValue),
  }));
  const headers = { "Content-Type": "application/json", "X-CSRFToken": grid.dataset.csrf, "HX-Request": "true" };
  const response = await fetch(grid.dataset.grid, {
    method: "POST",
    headers,
    body: JSON.stringify({ cells }),
    keepalive: cells.length < 100,
  });
  const text = await response.text();
  if (!response.ok)
    return response.headers.get("Content-Type")?.startsWith("text/plain") ? text : banner.dataset.offline;
  grid.tFoot.innerHTML = text;
}

function showSaved(input, quantity) {
  const note = input.nextElementSibling;
  const given = parseInt(note.textContent, 10) || 0;
  input.defaultValue = quantity || "";
  note.textContent = quantity ? `${given} ${grid.dataset.given} · ${quantity - given} ${grid.dataset.left}` : "";
}
