// The scan page: connects the camera and the keyboard to the answers.
import { Answers } from "./answers.js";
import { runCamera } from "./camera.js";
import { decode } from "./decoder.js";
import { listenToKeys } from "./keyboard.js";
import { Sightings } from "./sightings.js";

const [form, help] = [document.getElementById("typed"), document.getElementById("camera-help")];
const answers = new Answers(form.dataset.url, document.getElementById("result"));
const sightings = new Sightings();

listenToKeys(form, document.getElementById("code"), (identifier) => answers.send({ identifier }));

runCamera(
  document.getElementById("camera"),
  async (frame) => {
    const identifier = sightings.see(await decode(frame), performance.now());
    if (identifier !== undefined) answers.send({ identifier });
  },
  (trouble) => {
    help.hidden = !trouble;
    help.querySelector("p").textContent = help.dataset[trouble] ?? "";
  },
);
