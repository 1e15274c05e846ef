// The layout being designed, what is selected in it, and its undo history.

export const form = document.getElementById("template");
const field = form.elements.layout;
const history = [];
const listeners = [];
let lastGesture;

export const design = {
  layout: JSON.parse(field.value),
  sideName: "front",
  selected: -1,
  get side() {
    return this.layout[this.sideName];
  },
  get box() {
    return this.side.boxes[this.selected];
  },
};

/** @param {() => void} listener */
export function watch(listener) {
  listeners.push(listener);
  listener();
}

/** Changes what is looked at, not the layout. */
export function select(selected, sideName = design.sideName) {
  Object.assign(design, { selected, sideName });
  for (const listener of listeners) listener();
}

/**
 * @param {() => void} edit
 * @param {unknown} [gesture] Edits in a row with the same one are undone together.
 */
export function change(edit, gesture = {}) {
  if (gesture !== lastGesture) history.push(field.value);
  lastGesture = gesture;
  edit();
  for (const box of [...design.layout.front.boxes, ...design.layout.back.boxes]) keepOnTheBadge(box);
  field.value = JSON.stringify(design.layout);
  select(design.selected);
}

export function undo() {
  if (!history.length) return;
  field.value = history.pop();
  design.layout = JSON.parse(field.value);
  lastGesture = undefined;
  select(design.selected);
}

/** After a refused save, the page starts with edits that are stored nowhere else. */
export const isChanged = () => history.length > 0 || Boolean(document.getElementById("designer").dataset.refused);

function keepOnTheBadge(box) {
  const within = (value, least, most) => Math.round(Math.min(Math.max(value, least), most) * 100) / 100;
  for (const [start, length] of [
    ["x", "width"],
    ["y", "height"],
  ]) {
    box[length] = within(box[length], 0.2, design.layout[length]);
    box[start] = within(box[start], 0, design.layout[length] - box[length]);
  }
}
