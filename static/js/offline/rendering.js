// Fills the templates of scanning/scan/_offline.html with an answer that was decided here. Names go in as text.

const LONGEST_SHOWN = 80;

const copy = (name) => document.getElementById(`offline-${name}`).content.cloneNode(true);
const joined = (...parts) => parts.filter(Boolean).join(" · ");
const html = (fragment) => Array.from(fragment.children, (child) => child.outerHTML).join("");

export const undoneHtml = () => html(copy("undone"));

/**
 * @param {Awaited<ReturnType<typeof import("./deciding.js").decide>>["answer"]} answer in the shape of the server's
 * @param {{checkpoint_type: string} | undefined} rules
 * @param {boolean} canUndo
 * @param {string} scanned
 */
export function resultHtml(answer, rules, canUndo, scanned) {
  const { participant: person, items } = answer;
  const verdict = copy(answer.colour).firstElementChild;
  const part = (selector) => verdict.querySelector(selector);
  part(".verdict-message").textContent = answer.message;
  part(".verdict-text bdi").textContent =
    scanned.length > LONGEST_SHOWN ? `${scanned.slice(0, LONGEST_SHOWN)}…` : scanned;
  if (answer.reason !== "unknown_credential") part(".verdict-text").remove();
  part(".verdict-person strong").textContent = person?.name;
  part(".verdict-person span").textContent = joined(person?.affiliation, person?.role);
  if (!person) part(".verdict-person").remove();
  const having = (outcome) => items.filter(({ result }) => result === outcome);
  for (const item of ["granted", "available", "denied"].flatMap(having)) {
    const says = item.message !== answer.message || items.length > 1;
    part(".verdict-items").append(itemRow(item, says, rules?.checkpoint_type === "dispenser"));
  }
  const action = copy("actions").querySelector(`[data-action=${answer.scan_type}]`).textContent;
  if (canUndo)
    verdict.dataset.undo = joined(
      person?.name,
      action,
      having("granted")
        .map(({ name }) => name)
        .join(", "),
    );
  return verdict.outerHTML;
}

function itemRow(item, says, atTheCounter) {
  const row = copy(item.result).firstElementChild;
  row.querySelector("strong").textContent = item.name;
  if (says) row.querySelector("span").append(` ${item.message}`);
  const can = { dispense: item.remaining !== 0, return: item.out > 0 };
  for (const button of row.querySelectorAll("button")) {
    button.dataset.item = item.entitlement_item_id;
    if (!atTheCounter || !can[button.dataset.action]) button.remove();
  }
  const note = row.querySelector("input");
  note?.setAttribute(
    "aria-label",
    note.getAttribute("aria-label").replace("{item}", () => item.name),
  );
  if (item.item_type !== "returnable" || !row.querySelector("button")) note?.remove();
  return row;
}

/** @param {{people: import("./bundle.js").Person[], hasMore: boolean} | undefined} found */
export function foundHtml(found) {
  if (!found?.people.length) return html(copy(found ? "nobody" : "too-short"));
  const list = copy("found");
  const blank = list.querySelector("button");
  blank.replaceWith(
    ...found.people.map(({ uuid, name, affiliation, role }) => {
      const button = blank.cloneNode(true);
      Object.assign(button.dataset, { person: uuid, name: joined(name, affiliation, role) });
      button.querySelector("bdi").textContent = name;
      button.querySelector("small").textContent = joined(affiliation, role);
      return button;
    }),
  );
  if (!found.hasMore) list.querySelector("p").remove();
  return html(list);
}
