// The personal page: keeps it fresh and at hand, saves its code as a picture, and keeps the screen on.

import { isCopy, minutesOld, tellAge } from "./age.js";
import { keep } from "./keeping.js";

const RETRY_MS = 15_000;
const FRESH_MINUTES = 2;

const pass = document.querySelector("[data-service-worker]");
let isBeingFilledIn = false;
let isCutOff = isCopy && !navigator.onLine;
let retry = 0;

async function refresh() {
  clearTimeout(retry);
  try {
    const stillOpens = await keep();
    isCutOff = false;
    document.querySelector("[data-kept]").hidden = !stillOpens;
    // A slow server gives the copy again after the reload. That one is new, so the reloading ends.
    if (!stillOpens || (minutesOld() >= (isCopy ? 1 : FRESH_MINUTES) && !isBeingFilledIn)) location.reload();
  } catch (error) {
    isCutOff = isCopy && ["TypeError", "TimeoutError"].includes(error.name); // As fetch rejects.
    if (minutesOld() >= FRESH_MINUTES) tellAge();
    retry = setTimeout(refresh, RETRY_MS);
  }
}

async function start() {
  // Where there is a worker already, this only looks for a newer one, which can take long without a network.
  navigator.serviceWorker.register(pass.dataset.serviceWorker).catch(() => {});
  await navigator.serviceWorker.ready;
  addEventListener("online", refresh);
  document.addEventListener("visibilitychange", () => document.hidden || !minutesOld() || refresh());
  await refresh();
}

start().catch(() => {}); // Without HTTPS, the picture and the PDF remain.
navigator.wakeLock?.request().catch(() => {});
document.addEventListener("input", () => (isBeingFilledIn = true));

/**
 * Spares them the browser's error page, which loses what was typed and has no way back on a home screen.
 * @param {Event} event
 */
function holdBack(event) {
  if (!isCutOff) return;
  event.preventDefault();
  location.hash = "needs-network";
  refresh();
}

document.addEventListener("submit", holdBack, { capture: true });
document.addEventListener("click", (event) => {
  const link = event.target.closest("a");
  if (link?.origin === location.origin && !link.pathname.startsWith("/pass/")) holdBack(event);
});

addEventListener("beforeinstallprompt", (/** @type {Event & {prompt?: () => void}} */ offer) => {
  offer.preventDefault();
  const [button, byHand] = ["[data-installs]", "[data-install-by-hand]"].map((each) => document.querySelector(each));
  [button.hidden, byHand.hidden] = [false, true];
  button.onclick = () => {
    [button.hidden, byHand.hidden] = [true, false]; // An offer works once.
    offer.prompt();
  };
});

document.querySelector("[data-saves-picture]")?.addEventListener("click", () => {
  const canvas = Object.assign(document.createElement("canvas"), { width: 900, height: 1150 });
  const pen = canvas.getContext("2d");
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.imageSmoothingEnabled = false;
  pen.drawImage(pass.querySelector("img"), 40, 130, 820, 820);
  Object.assign(pen, { fillStyle: "#000", textAlign: "center", font: "bold 56px system-ui, sans-serif" });
  pen.fillText(pass.firstElementChild.textContent, 450, 100, 820);
  pen.fillText(pass.querySelector("h1").textContent, 450, 1040, 820);
  Object.assign(document.createElement("a"), { href: canvas.toDataURL(), download: "pass.png" }).click();
});
