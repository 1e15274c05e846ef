// The scan page: connects the readers and the buttons to the scans.

import { showEmergencies } from "../campaigns/emergencies.js";
import { startOffline } from "../offline/start.js";
import { stayAwake } from "./awake.js";
import { Choices } from "./choices.js";
import { ItemButtons } from "./items.js";
import { Override } from "./override.js";
import { startReaders } from "./readers.js";
import { Scans } from "./scans.js";
import { Screen } from "./screen.js";
import { Search } from "./search.js";
import { Server } from "./server.js";
import { offerUndo } from "./undo.js";

const byId = (id) => document.getElementById(id);

const headers = JSON.parse(document.body.getAttribute("hx-headers"));
const server = new Server(byId("typed").dataset.url, headers);
const { answerer, state } = startOffline(server, document.querySelector("main").dataset);
const screen = new Screen(byId("result"));
const scans = new Scans(answerer, screen);
const choices = new Choices(byId("choices"));
const override = new Override(scans, screen);
const items = new ItemButtons(scans, screen.element, choices, (itemId, code) => answerer.bundle.numberOf(itemId, code));
const search = byId("search") && new Search(byId("search"), answerer, askBeforeScanning);

function askBeforeScanning(person, name) {
  screen.template("ask-scan", name);
  const scan = () => scans.send({ person, ...choices.takeFor(person) });
  screen.element.querySelector("[data-yes]").addEventListener("click", scan, { once: true });
}

screen.element.addEventListener("click", ({ target }) => {
  const button = target.closest("button[type=button]");
  if (!button) return;
  button.disabled = true;
  if ("override" in button.dataset) override.begin(button);
  else if ("retry" in button.dataset) scans.send(scans.shown);
  else if ("dismiss" in button.dataset) screen.clear();
});

scans.addEventListener("done", () => choices.resetQuantity());
byId("find")?.addEventListener("click", () => {
  closePanels();
  search.open();
});

function closePanels() {
  search?.close();
  state.open(false);
  byId("checkpoints")?.setAttribute("hidden", "");
}

startReaders(
  (identifier) => {
    closePanels();
    if (override.take(identifier) || items.take(identifier)) return;
    scans.send({ identifier, ...choices.takeFor(identifier) });
  },
  () => {
    closePanels();
    screen.fail("unreadable-tag");
  },
);
offerUndo(byId("undo"), scans, screen);
showEmergencies(byId("emergencies"));
stayAwake();
