// The frames over the preview, which are moved and resized by pointer or keyboard.
import { change, design, select, watch } from "./design.js";

const paper = document.getElementById("badge");
const frames = document.getElementById("boxes");
const SNAP_PIXELS = 5;
const ARROWS = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [1, -1], ArrowDown: [1, 1] };
const AXES = [
  ["x", "width", "clientX"],
  ["y", "height", "clientY"],
];

export const nameOf = (box) => document.querySelector(`[data-adds=${box.kind}]`).dataset.name;
export const focusSelected = () => frames.children[design.selected]?.focus();
const indexOf = (element) => [...frames.children].indexOf(element.closest(".box"));

watch(() => {
  const { layout, side } = design;
  paper.style.setProperty("--ratio", layout.width / layout.height);
  while (frames.children.length > side.boxes.length) frames.lastChild.remove();
  side.boxes.forEach((box, index) => {
    const frame = frames.children[index] ?? frames.appendChild(newFrame());
    frame.setAttribute("aria-label", `${nameOf(box)} ${box.text ?? ""}`.trim());
    frame.setAttribute("aria-pressed", index === design.selected);
    Object.assign(frame.style, {
      left: `${(100 * box.x) / layout.width}%`,
      top: `${(100 * box.y) / layout.height}%`,
      width: `${(100 * box.width) / layout.width}%`,
      height: `${(100 * box.height) / layout.height}%`,
    });
  });
});

function newFrame() {
  const frame = Object.assign(document.createElement("button"), { type: "button", className: "box" });
  frame.setAttribute("aria-describedby", "keys");
  frame.append(document.createElement("span"));
  return frame;
}

frames.addEventListener("focusin", ({ target }) => select(indexOf(target)));

frames.addEventListener("keydown", (event) => {
  if (event.key in ARROWS) {
    event.preventDefault();
    const [axis, direction] = ARROWS[event.key];
    const property = AXES[axis][Number(event.shiftKey)];
    change(() => (design.box[property] += direction * (event.altKey ? 0.1 : 1)), event.target);
  }
});

frames.addEventListener("pointerdown", (down) => {
  const frame = down.target.closest(".box");
  if (!frame || down.button) return;
  select(indexOf(frame));
  focusSelected();
  const [before, resizes] = [{ ...design.box }, down.target !== frame];
  const millimetres = design.layout.width / paper.clientWidth;
  let moved = false;
  frame.setPointerCapture(down.pointerId);
  frame.onlostpointercapture = () => (frame.onpointermove = null);
  frame.onpointermove = (move) => {
    moved ||= Math.hypot(move.clientX - down.clientX, move.clientY - down.clientY) > 3;
    if (!moved) return;
    change(() => {
      for (const [start, length, pointer] of AXES) {
        const distance = Math.round((move[pointer] - down[pointer]) * millimetres * 10) / 10;
        const edges = (resizes ? [1] : [0, 0.5, 1]).map((share) => before[start] + before[length] * share + distance);
        const pull = move.altKey ? 0 : snap(edges, start, length, SNAP_PIXELS * millimetres);
        const property = resizes ? length : start;
        const most = design.layout[length] - before[resizes ? start : length];
        design.box[property] = Math.min(most, before[property] + distance + pull);
      }
    }, down);
  };
});

/** How far to go for one of the edges to line up with the badge or with another box, if that is near. */
function snap(edges, start, length, reach) {
  const others = [{ x: 0, y: 0, ...design.layout }, ...design.side.boxes.filter((box) => box !== design.box)];
  const lines = others.flatMap((box) => [0, 0.5, 1].map((share) => box[start] + box[length] * share));
  const gaps = edges.flatMap((edge) => lines.map((line) => line - edge)).filter((gap) => Math.abs(gap) < reach);
  return gaps.sort((one, other) => Math.abs(one) - Math.abs(other))[0] ?? 0;
}
