// Puts the offline parts together.
import { offerOtherCheckpoints } from "./changing.js";
import { Contact } from "./contact.js";
import { Fallback } from "./fallback.js";
import { hasRoom, keepPage } from "./installing.js";
import { Journal } from "./journal.js";
import { KeptBundle } from "./kept-bundle.js";
import { OtherCheckpoints } from "./other-checkpoints.js";
import { State } from "./state.js";

/**
 * @param {import("../scanning/server.js").Server} server
 * @param {{checkpoint: string, worker: string}} settings
 * @returns {{answerer: Fallback, state: State}} what to ask in the server's place, and what shows how things stand
 */
export function startOffline(server, { checkpoint, worker }) {
  const [bundle, journal] = [new KeptBundle(server.prefix), new Journal()];
  const panel = document.getElementById("checkpoints"); // Only a paired phone has it.
  const others = new OtherCheckpoints(server, worker, Boolean(panel));
  const contact = new Contact(server, bundle, journal, Number(checkpoint), others);
  if (panel) offerOtherCheckpoints(document.getElementById("back"), panel, contact);
  const state = new State(contact);
  const loaded = Promise.all([bundle.load().then(() => contact.photos.load()), journal.load()]);
  loaded.then(async () => {
    contact.start();
    state.hasRoom = await hasRoom();
    state.show();
    if (!isSecureContext) return;
    keepPage(worker, server.prefix, (isKept) => {
      state.isInstalled = isKept;
      state.show();
    });
  });
  return { answerer: new Fallback(contact, loaded), state };
}
