// The designer's buttons.
import { focusSelected } from "./boxes.js";
import { change, design, isChanged, select, undo, watch } from "./design.js";
import "./panel.js";
import { showPerson } from "./preview.js";

const PLAIN = {
  x: 5,
  y: 5,
  width: 45,
  height: 10,
  text: "",
  font: "inter",
  size: 12,
  bold: false,
  capitals: false,
  align: "left",
  valign: "middle",
  colour: "#171327",
  fill: null,
  fill_by: "fixed",
  radius: 0,
  initials: true,
  image_id: null,
};
const ON_DARK = { colour: "#ffffff", fill: "#171327", bold: true };
const CODE = { colour: "#000000", fill: "#ffffff" };
const NEW = {
  text: { text: "{name}" },
  band: { ...ON_DARK, x: 0, width: 300, text: "{crowd_type}", align: "center", fill_by: "type" },
  photo: { width: 24, height: 32, fill: "#ece9f6", size: 30, radius: 2 },
  logo: { width: 25, height: 15 },
  qr: { ...CODE, width: 30, height: 30 },
  code128: { ...CODE, width: 85, height: 12 },
  zones: { ...ON_DARK, radius: 1.2 },
  days: { fill: "#ece9f6", size: 7, bold: true, capitals: true, radius: 1.2 },
};

function add(box) {
  change(() => (design.selected = design.side.boxes.push(box) - 1));
  focusSelected();
}

const align = (start, length, share) => () =>
  change(() => (design.box[start] = (design.layout[length] - design.box[length]) * share));

const restack = (step) => () =>
  change(() => {
    const [box] = design.side.boxes.splice(design.selected, 1);
    design.selected = Math.min(Math.max(design.selected + step, 0), design.side.boxes.length);
    design.side.boxes.splice(design.selected, 0, box);
  });

const actions = {
  left: align("x", "width", 0),
  center: align("x", "width", 0.5),
  right: align("x", "width", 1),
  top: align("y", "height", 0),
  middle: align("y", "height", 0.5),
  bottom: align("y", "height", 1),
  raise: restack(1),
  lower: restack(-1),
  copy: () => add({ ...design.box, x: design.box.x + 2, y: design.box.y + 2 }),
  remove() {
    change(() => {
      design.side.boxes.splice(design.selected, 1);
      design.selected = Math.min(design.selected, design.side.boxes.length - 1);
    });
    focusSelected();
  },
  undo,
  previous: () => showPerson(-1),
  next: () => showPerson(1),
  longest: () => showPerson(0, "longest"),
};

document.getElementById("designer").addEventListener("click", ({ target }) => {
  const { action, adds, side } = target.closest("button")?.dataset ?? {};
  if (action) actions[action]();
  if (adds) add({ kind: adds, ...PLAIN, ...NEW[adds] });
  if (side) select(-1, side);
});

document.addEventListener("keydown", (event) => {
  if (event.target.matches("input, textarea")) return;
  if (event.key === "z" && (event.ctrlKey || event.metaKey)) undo();
  if (["Delete", "Backspace"].includes(event.key) && event.target.matches(".box")) actions.remove();
});

watch(() => {
  for (const button of document.querySelectorAll("[data-side]")) {
    button.setAttribute("aria-pressed", button.dataset.side === design.sideName);
  }
});

window.onbeforeunload = (event) => void (isChanged() && event.preventDefault());
document.addEventListener("submit", () => (window.onbeforeunload = null));
