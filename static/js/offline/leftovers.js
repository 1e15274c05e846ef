// On a paired phone's other pages: sends the scans that still wait, also when no checkpoint is left to open.
import { Server } from "../scanning/server.js";
import { Clock } from "./clock.js";
import { transact } from "./database.js";
import { Journal } from "./journal.js";
import { saveAsFiles } from "./saving.js";
import { sendWaiting } from "./sending.js";

const notice = document.getElementById("leftovers");
const [journal, clock] = [new Journal(), new Clock()];

// A revoked phone may be sent here without ever opening a scan page, which would remove its bundles and photos.
if (new URLSearchParams(location.search).has("revoked")) {
  const paired = IDBKeyRange.bound(["/device/"], ["/device/\uffff"]);
  await transact("bundles", "readwrite", (store) => store.delete(paired)).catch(() => {});
}
await journal.load();
for (const [checkpoint, page] of new Map(journal.waiting.map((entry) => [entry.checkpoint, entry.page]))) {
  await sendWaiting(journal, new Server(page, {}), clock, checkpoint, page);
}
notice.hidden = !journal.unsent.length;
notice.querySelector("p").textContent = notice.dataset.text.replace("{count}", journal.unsent.length);
notice.querySelector("button").addEventListener("click", () => saveAsFiles(journal.unsent, clock));
