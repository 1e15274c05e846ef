// The personal page's service worker. It gives the server's answer if that comes soon, and otherwise the copy that
// the page kept. It also shows notifications.

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));

const PATIENCE_MS = 3000;
const PATIENCE_AFTER_A_CHANGE_MS = 20_000; // The copy does not have the change.
const ANY = { ignoreVary: true, ignoreSearch: true };

let changedAt = 0;

worker.addEventListener("install", () => worker.skipWaiting());
worker.addEventListener("activate", (event) => event.waitUntil(worker.clients.claim()));

worker.addEventListener("fetch", (event) => {
  const { request } = event;
  if (request.method !== "GET") changedAt = Date.now();
  else if (!request.headers.has("X-Purpose")) event.respondWith(answer(request));
});

/** @param {Request} request */
async function answer(request) {
  const path = new URL(request.url).pathname;
  const kept = await caches.match(request, ANY);
  if (!path.startsWith("/pass/")) return kept ?? fetch(request); // A static file never changes at its address.
  if (kept && !kept.headers.get("Content-Type").startsWith("text/html")) return kept; // Nor does a site map.
  const page = path.split("/").slice(0, 3).join("/");
  const fresh = fetch(request).then(async (response) => {
    if ([404, 410].includes(response.status)) await forget(page, path);
    return response;
  });
  if (!kept) return fresh.catch((error) => backTo(page, request, error));
  const patience = Date.now() - changedAt < PATIENCE_AFTER_A_CHANGE_MS ? PATIENCE_AFTER_A_CHANGE_MS : PATIENCE_MS;
  const late = new Promise((resolve) => setTimeout(resolve, patience, kept));
  return Promise.race([fresh.then((response) => (response.status >= 429 ? kept : response)).catch(() => kept), late]);
}

/**
 * Removes what was kept of a page that is gone, and all of a link that has ended.
 * @param {string} page
 * @param {string} path
 */
async function forget(page, path) {
  const hasEnded = path === page || [404, 410].includes((await fetch(page).catch(() => null))?.status);
  if (hasEnded) await caches.delete(`stagedoor-pass:${page}`);
  for (const name of (await caches.keys()).filter((each) => each.startsWith("stagedoor-pass"))) {
    await (await caches.open(name)).delete(hasEnded ? page : path, ANY);
  }
}

/**
 * On a home screen there is no Back button to leave the browser's own error page with.
 * @param {string} page
 * @param {Request} request
 * @param {Error} error
 */
async function backTo(page, request, error) {
  if (request.mode !== "navigate" || !(await caches.match(page, ANY))) throw error;
  return Response.redirect(`${page}#needs-network`);
}

worker.addEventListener("push", (event) => {
  const { title, body, url, icon, stays } = event.data.json();
  // With its address as the tag, a message that comes twice is shown once.
  const options = { body, icon, tag: url, data: url, requireInteraction: stays };
  event.waitUntil(worker.registration.showNotification(title, options));
});

worker.addEventListener("notificationclick", (event) => {
  event.notification.close();
  event.waitUntil(worker.clients.openWindow(event.notification.data));
});
