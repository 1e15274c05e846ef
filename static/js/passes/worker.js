// The pass page's service worker: the server's answer if it comes soon, otherwise the copy that the page kept.

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));

const PATIENCE_MS = 3000;

worker.addEventListener("install", () => worker.skipWaiting());
worker.addEventListener("fetch", (event) => {
  if (event.request.method === "GET") event.respondWith(answer(event.request));
});

/** @param {Request} request */
async function answer(request) {
  const cache = await caches.open("stagedoor-pass");
  const kept = await cache.match(request, { ignoreVary: true, ignoreSearch: true });
  if (!kept) return fetch(request);
  const fresh = fetch(request).then(async (response) => {
    if ([404, 410].includes(response.status)) await cache.delete(request, { ignoreVary: true, ignoreSearch: true });
    return response.status >= 429 ? kept : response;
  });
  const late = new Promise((resolve) => setTimeout(resolve, request.mode === "navigate" ? PATIENCE_MS : 500, kept));
  return Promise.race([fresh.catch(() => kept), late]);
}
