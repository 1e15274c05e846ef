// The service worker: keeps scan pages and their files, one release at a time. It never touches the scans.
// The server puts `RELEASE`, with a `name` and its `files`, in front of this.

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));

const PATIENCE_MS = 1500;
const HEADER = "Stagedoor-Release";
const PREFIX = `${worker.registration.scope} `;
const CACHE = PREFIX + RELEASE.name;
const LAST_OPENED = "/last-opened"; // In the cache, it holds a page's path.

/** Pages of a newer release, which must not be given this one's files. */
const newer = new Set();

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(activate()));
worker.addEventListener("message", (event) => {
  event.waitUntil(keep(event.data).then((isKept) => event.ports[0].postMessage(isKept)));
});
worker.addEventListener("fetch", (event) => {
  const { request } = event;
  const { pathname } = new URL(request.url);
  if (request.method !== "GET") return;
  if (request.mode === "navigate") event.respondWith(openPage(event, pathname));
  else if (RELEASE.files.includes(pathname) && !newer.has(event.clientId))
    event.respondWith(kept(pathname).then((file) => file ?? fetch(request)));
});

const kept = (path) => caches.match(path, { cacheName: CACHE, ignoreVary: true });
const olderCaches = async () => (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
const isOurs = (response) =>
  response.status === 200 && !response.redirected && response.headers.get(HEADER) === RELEASE.name;

async function pagesIn(name) {
  const urls = (await (await caches.open(name)).keys()).map(({ url }) => url);
  return urls.filter((url) => url.startsWith(worker.registration.scope));
}

/** It fails as a whole if the network does, and the release before goes on. */
async function install() {
  const cache = await caches.open(CACHE);
  await Promise.all(RELEASE.files.map(async (path) => cache.put(path, await download(path))));
  for (const name of await olderCaches()) {
    for (const url of await pagesIn(name)) {
      const response = await fetch(url, { headers: { "HX-Request": "true" } });
      if (isOurs(response)) await cache.put(url, response);
      else if (!response.headers.has(HEADER) || response.status >= 500) throw new Error(`${url} could not be fetched.`);
    }
  }
  await worker.skipWaiting();
}

async function download(path) {
  const response = await fetch(path, { cache: "no-cache", redirect: "error" });
  // None of the files is a page, so this one is a captive portal's.
  if (!response.ok || response.headers.get("Content-Type")?.includes("html"))
    throw new Error(`${path} could not be fetched.`);
  return response;
}

async function activate() {
  await Promise.all((await olderCaches()).map((name) => caches.delete(name)));
  await worker.clients.claim();
}

async function keep({ keep: path, isOpen, afresh }) {
  try {
    const cache = await caches.open(CACHE);
    if (isOpen) await cache.put(LAST_OPENED, new Response(path));
    if (afresh || !(await kept(path))) {
      const response = await fetch(path).catch(() => undefined);
      if (response && isOurs(response)) await cache.put(path, response);
    }
    return Boolean(await kept(path));
  } catch {
    return false;
  }
}

/** The kept page stands in for anything but the real one: no answer, a slow one, a captive portal, or a sign-in. */
async function openPage(event, path) {
  const fresh = fetch(event.request);
  const standIn = await kept(path);
  if (!standIn) return noting(event, await fresh.catch(() => lastPageOr(path)));
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
  const response = await Promise.race([fresh.catch(() => undefined), late]);
  if (response?.status !== 200 || !response.headers.has(HEADER)) return standIn;
  if (isOurs(response)) {
    const copy = response.clone();
    event.waitUntil(caches.open(CACHE).then((cache) => cache.put(path, copy)));
  }
  return noting(event, response);
}

function noting(event, response) {
  if (!isOurs(response)) newer.add(event.resultingClientId);
  return response;
}

/** With no network, a paired phone's list of checkpoints leads back to the one that it last used. */
async function lastPageOr(path) {
  if (!path.endsWith("/")) return Response.error();
  const opened = await (await kept(LAST_OPENED))?.text();
  const last = opened && (await kept(opened)) ? opened : (await pagesIn(CACHE)).at(-1);
  return last ? Response.redirect(new URL(last, worker.location.href)) : Response.error();
}
