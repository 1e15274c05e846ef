// Fills the templates of scanning/scan/_offline.html with an answer that was decided here. Names go in as text.

const LONGEST_SHOWN = 80;
const WRONG_NUMBER = ["unknown_unit", "unit_out"];

const copy = (name) => document.getElementById(`offline-${name}`).content.cloneNode(true);
const joined = (...parts) => parts.filter(Boolean).join(" · ");
const html = (fragment) => Array.from(fragment.children, (child) => child.outerHTML).join("");
const filled = (text, values) => text.replace(/\{(\w+)\}/g, (blank, name) => values[name] ?? blank);

export const undoneHtml = () => html(copy("undone"));

/** One of the page's own texts, in its language. */
export const word = (name, values = {}) =>
  filled(copy("words").querySelector(`[data-word=${name}]`).textContent.trim(), values);

/** @typedef {Awaited<ReturnType<typeof import("./deciding.js").decide>>["answer"]} Answer in the shape of the server's */

/**
 * @param {Answer} answer
 * @param {import("./bundle.js").Head} head
 * @param {{canUndo: boolean, scanned: string, photoUrl?: string}} more
 */
export function resultHtml(answer, head, { canUndo, scanned, photoUrl }) {
  const { participant: person, headcount } = answer;
  const verdict = copy(answer.kind).firstElementChild;
  /** Removes the part if there is no text for it. */
  const put = (selector, text, inner = selector) => {
    if (text) verdict.querySelector(inner).textContent = text;
    else verdict.querySelector(selector).remove();
  };
  verdict.classList.replace("verdict-grey", `verdict-${answer.colour}`);
  verdict.dataset.colour = answer.colour;
  put(".verdict-time", answer.time);
  put(".verdict-word", answer.headline);
  const isOfSeveral = answer.kind === "give" && answer.items.length > 1;
  const about = isOfSeveral && answer.items.find((item) => item.message === answer.message);
  put(".verdict-message", about ? `${about.name}: ${answer.message}` : answer.message);
  const text = scanned.length > LONGEST_SHOWN ? `${scanned.slice(0, LONGEST_SHOWN)}…` : scanned;
  put(".verdict-text", answer.reason === "unknown_credential" && text, ".verdict-text bdi");
  if (photoUrl) verdict.querySelector("img").src = photoUrl;
  else verdict.querySelector("img").remove();
  verdict.querySelector(".verdict-person span").textContent = joined(person?.affiliation, person?.role);
  fillCrowdType(verdict.querySelector(".verdict-type"), head.crowd_types?.[person?.crowd_type_id]);
  put(".verdict-person", person?.name, ".verdict-person strong");
  fillFields(verdict.querySelector(".verdict-fields"), answer.fields);
  const having = (outcome) => answer.items.filter(({ result }) => result === outcome);
  const items = ["granted", "available", "denied"].flatMap(having).map((item) => itemRow(item, answer, head));
  verdict.querySelector(".verdict-items").append(...items, ...answer.shifts.map(shiftRow));
  put(".verdict-count", headcount && word(headcount.capacity === null ? "count" : "count_of", headcount));
  offerOverride(verdict.querySelector("[data-override]"), answer, head);
  const given = having("granted").map(({ name }) => name);
  if (canUndo) verdict.dataset.undo = joined(person?.name, word(answer.scan_type), given.join(", "));
  return verdict.outerHTML;
}

/**
 * @param {Element} chip
 * @param {import("./bundle.js").CrowdType} [crowdType]
 */
function fillCrowdType(chip, crowdType) {
  if (!crowdType) return chip.remove();
  chip.classList.replace("crowd-grey", `crowd-${crowdType.colour}`);
  chip.querySelector("bdi").textContent = crowdType.name;
  const icon = copy("icons").querySelector(`[data-icon="${crowdType.icon}"] svg`);
  if (icon) chip.querySelector("svg").replaceWith(icon);
}

/**
 * @param {Answer["items"][number]} item
 * @param {Answer} answer
 * @param {import("./bundle.js").Head} head
 */
function itemRow(item, answer, { post, units = [] }) {
  const { entitlement_item_id: id, result, out, units_out: numbers } = item;
  const isNumbered = units.some(({ item_id }) => item_id === id);
  const row = copy(`${result}-${isNumbered ? "numbered" : "plain"}`).firstElementChild;
  row.dataset.item = id;
  row.querySelector("strong").textContent = item.name;
  const says = item.message !== answer.message || answer.items.length > 1;
  row.querySelector("[data-says]").textContent = says ? item.message : "";
  if (item.deposit) row.querySelector(".verdict-deposit span").textContent = depositText(item.deposit, answer);
  else row.querySelector(".verdict-deposit").remove();
  const atTheCounter = post.checkpoint_type === "dispenser";
  const canGive =
    atTheCounter && (WRONG_NUMBER.includes(item.reason) || (result === "available" && item.remaining !== 0));
  const canTake = atTheCounter && out > 0 && result !== "granted";
  for (const button of row.querySelectorAll("button")) {
    button.dataset.item = id;
    if (button.dataset.unit) button.replaceWith(...(canTake ? numbers : []).map((unit) => unitButton(button, unit)));
    else if (!(button.dataset.action === "dispense" ? canGive : canTake && out > numbers.length)) button.remove();
  }
  const input = row.querySelector("input");
  input.setAttribute("aria-label", filled(input.getAttribute("aria-label"), { item: item.name }));
  if (!(isNumbered ? canGive : item.item_type === "returnable" && (canGive || canTake))) input.remove();
  return row;
}

/** @param {ReturnType<typeof import("./deciding.js").unitsWith>} units */
export function unitsHtml(units) {
  const verdict = copy("units").firstElementChild;
  const blank = verdict.querySelector("li");
  for (const { name, state, holder } of units) {
    const row = blank.cloneNode(true);
    row.querySelector("strong").textContent = name;
    row.querySelector("[data-says]").textContent = joined(word(`unit_${state}`), holder);
    blank.before(row);
  }
  blank.remove();
  return verdict.outerHTML;
}

/** @param {Record<string, string>} fields in words, by label */
function fillFields(list, fields) {
  const blank = list.firstElementChild;
  for (const [label, value] of Object.entries(fields)) {
    const row = blank.cloneNode(true);
    row.querySelector("dt").textContent = label;
    row.querySelector("dd").textContent = value;
    list.append(row);
  }
  blank.remove();
  if (!list.children.length) list.remove();
}

function unitButton(blank, unit) {
  const button = blank.cloneNode(true);
  button.dataset.unit = unit;
  button.textContent = filled(blank.textContent, { unit });
  return button;
}

function depositText(deposit, { scan_type }) {
  const amount = deposit.toLocaleString(document.documentElement.lang, { minimumFractionDigits: 2 });
  return word(scan_type === "return" ? "pay_back_deposit" : "take_deposit", { amount });
}

function shiftRow({ title, hours }) {
  const row = copy("shift").firstElementChild;
  row.querySelector("strong").textContent = title;
  row.querySelector("[data-says]").textContent = hours;
  return row;
}

/** @param {Answer} answer */
function offerOverride(button, answer, head) {
  const { can_override, scan_type: scanType, items, reason } = answer;
  if (!can_override || !head.override_by) return button.remove();
  const refusedFor = scanType === "access_in" ? undefined : items.find((item) => item.reason === reason);
  Object.assign(button.dataset, {
    override: head.override_by,
    scanType,
    refusedFor: refusedFor?.entitlement_item_id ?? "",
  });
}

/** @param {import("./names.js").FoundByName | undefined} found */
export function foundHtml(found) {
  if (!found?.people.length && !found?.near.length) return html(copy(found ? "nobody" : "too-short"));
  const list = copy("found");
  const [exact, near] = list.querySelectorAll("button");
  exact.replaceWith(...found.people.map((person) => choice(exact, person)));
  near.replaceWith(...found.near.map((person) => choice(near, person)));
  if (!found.hasMore) list.querySelector("[data-more]").remove();
  if (!found.near.length) list.querySelector("[data-near]").remove();
  return html(list);
}

/** @param {import("./bundle.js").Person} person */
function choice(blank, person) {
  const { uuid, name, affiliation, role } = person;
  const button = blank.cloneNode(true);
  Object.assign(button.dataset, { person: uuid, name: joined(name, affiliation, role) });
  button.querySelector("bdi").textContent = name;
  button.querySelector("small").textContent = joined(affiliation, role);
  return button;
}
