// Binds each input with a data-path, such as "box.size", to that part of the layout.
import { nameOf } from "./boxes.js";
import { change, design, select, watch } from "./design.js";
import { post, urls } from "./server.js";

const inputs = [...document.querySelectorAll("[data-path]")];
const group = document.getElementById("group");
const title = document.getElementById("box-title");
const plainTitle = title.textContent;
const UNSET = "#ece9f6";

/** One choice in the panel stands for a box's `fill` and `fill_by` together. */
const filling = {
  get filling() {
    return design.box.fill ? design.box.fill_by : "none";
  },
  set filling(how) {
    design.box.fill = how === "none" ? null : (design.box.fill ?? "#ffffff");
    design.box.fill_by = how === "none" ? "fixed" : how;
  },
};

const groupColour = {
  get colour() {
    return design.layout.group_colours.find((each) => each.group_id === Number(group.value))?.colour;
  },
  set colour(colour) {
    const others = design.layout.group_colours.filter((each) => each.group_id !== Number(group.value));
    design.layout.group_colours = [{ group_id: Number(group.value), colour }, ...others];
  },
};

/** The object that holds what a path names, and its key there. */
function locate(path) {
  const [holder, key] = path.split(".");
  const { box, side, layout } = design;
  return [
    key === "filling" ? box && filling : { box, side, layout, types: layout.type_colours, group: groupColour }[holder],
    key,
  ];
}

function write(path, value, gesture) {
  const [holder, key] = locate(path);
  if (holder) change(() => (holder[key] = value), gesture);
}

function enteredIn(input) {
  if (input.type === "checkbox") return input.checked;
  if ("pictures" in input.dataset) return Number(input.value) || null;
  return input.type === "number" ? input.valueAsNumber : input.value;
}

watch(() => {
  const { box } = design;
  title.textContent = box ? nameOf(box) : plainTitle;
  document.getElementById("box-panel").hidden = !box;
  document.getElementById("no-box").hidden = Boolean(box);
  for (const part of document.querySelectorAll("[data-kinds]"))
    part.hidden = !part.dataset.kinds.split(" ").includes(box?.kind);
  for (const input of inputs) {
    const [holder, key] = locate(input.dataset.path);
    if (!holder) continue;
    if (input.type === "checkbox")
      input.checked = holder[key] ?? true; // Stored layouts can lack `initials`.
    else if (enteredIn(input) !== holder[key]) input.value = holder[key] ?? (input.type === "color" ? UNSET : "");
  }
});

for (const input of inputs) {
  // A number counts once it is whole: on the way to "105", a badge 10 mm wide would squeeze every box.
  input.addEventListener(input.type === "number" ? "change" : "input", () => {
    const isUsable = input.type !== "number" || (input.value !== "" && input.reportValidity());
    if (isUsable) write(input.dataset.path, enteredIn(input), input);
  });
}

group?.addEventListener("change", () => select(design.selected));

document.getElementById("placeholder").addEventListener("change", ({ target }) => {
  write("box.text", `${design.box.text} ${target.value}`.trim());
  target.value = "";
});

for (const input of document.querySelectorAll("[data-uploads]")) {
  input.addEventListener("change", async () => {
    const [holder, key] = locate(input.dataset.uploads);
    const image = input.files.length && (await post(urls.uploadUrl, { file: input.files[0] }));
    input.value = "";
    if (!image) return document.getElementById("warnings").scrollIntoView({ block: "nearest" });
    for (const list of document.querySelectorAll("[data-pictures]")) list.add(new Option(image.name, image.id));
    change(() => (holder[key] = image.id));
  });
}
