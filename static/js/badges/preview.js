// Keeps the picture in step with the layout. One request is under way at a time, and the next takes the latest state.
import { design, form, watch } from "./design.js";
import { post, urls, warn } from "./server.js";

const paper = document.getElementById("badge");
const person = { order: "name", position: 0 };
let asked = "";
let busy = false;

export function showPerson(step, order = person.order) {
  Object.assign(person, { order, position: step ? person.position + step : 0 });
  refresh();
}

async function refresh() {
  const wanted = { layout: form.elements.layout.value, side: design.sideName, ...person };
  if (busy || JSON.stringify(wanted) === asked) return;
  asked = JSON.stringify(wanted);
  paper.ariaBusy = busy = true;
  const answer = await post(urls.previewUrl, wanted);
  if (answer) {
    paper.querySelector("img").src = answer.picture;
    document.getElementById("shown-person").textContent = answer.name;
    warn(answer.warnings);
  }
  paper.ariaBusy = busy = false;
  refresh();
}

watch(refresh);
