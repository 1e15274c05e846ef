// Keeps a copy of the personal page on the phone, with all that it needs. Each link has a cache of its own.

const PAGE = location.pathname;
const PATIENCE_MS = 30_000;
const SHARED = "stagedoor-pass"; // Where earlier releases kept every link's copy. One in there would be found first.

/** Fetches the page anew and keeps it. Resolves to false if its link has ended, and rejects without an answer. */
export async function keep() {
  const response = await fetchToKeep(PAGE, AbortSignal.timeout(PATIENCE_MS));
  if ([404, 410].includes(response.status)) {
    await caches.delete(`stagedoor-pass:${PAGE}`);
    return false;
  }
  const html = await wholePage(response);
  const fresh = new DOMParser().parseFromString(html, "text/html");
  const cache = await caches.open(`stagedoor-pass:${PAGE}`);
  const parts = await partsOf(fresh);
  const kept = new Set((await cache.keys()).map((request) => request.url));
  await cache.addAll(parts.filter((url) => !kept.has(url)));
  await cache.put(PAGE, stamped(html));
  if (await caches.has(SHARED)) await (await caches.open(SHARED)).delete(PAGE, { ignoreVary: true });

  const linked = [...fresh.querySelectorAll("a[data-keep], img.logo")].map((each) => each.href ?? each.src);
  const wanted = new Set([location.origin + PAGE, ...parts, ...linked]);
  await Promise.all([...kept].filter((url) => !wanted.has(url)).map((url) => cache.delete(url)));
  for (const url of new Set(linked)) await keepLinked(cache, url).catch(() => {});
  return true;
}

/**
 * A page is fetched each time, and a file once.
 * @param {Cache} cache
 * @param {string} url
 */
async function keepLinked(cache, url) {
  const kept = await cache.match(url, { ignoreVary: true });
  if (kept && !isPage(kept)) return;
  const response = await fetchToKeep(url);
  if (response.ok) await cache.put(url, isPage(response) ? stamped(await wholePage(response)) : response);
}

/**
 * By the header the worker leaves it to the network, and the server does not take it for a reader.
 * @param {string} url
 * @param {AbortSignal} [signal]
 */
function fetchToKeep(url, signal) {
  return fetch(url, { headers: { "X-Purpose": "keep" }, signal });
}

/** @param {Document} page */
async function partsOf(page) {
  await document.fonts.ready;
  const named = [...page.querySelectorAll("link[href], script[src]")].map((part) => part.href ?? part.src);
  const loaded = performance.getEntriesByType("resource").map((entry) => entry.name); // Also fonts and imports.
  // A static file's address names the release, and this page may be of an earlier one than the fresh page.
  const release = named.find((url) => url.includes("/static/")).match(/^.*\/static\/[^/]+\//)[0];
  return [...new Set([...named, ...loaded])].filter((url) => url.startsWith(release));
}

/**
 * A guest network's sign-in page, or an error, must not take the place of the pass.
 * @param {Response} response
 */
async function wholePage(response) {
  const html = await response.text();
  if (!response.ok || !html.includes('data-kept-at=""')) throw new TypeError("This is not the page.");
  return html;
}

/** @param {Response} response */
function isPage(response) {
  return response.headers.get("Content-Type")?.startsWith("text/html");
}

/** @param {string} html */
function stamped(html) {
  const headers = {
    "Content-Type": "text/html; charset=utf-8",
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data: blob:; frame-ancestors 'none'",
    "Referrer-Policy": "no-referrer",
  };
  return new Response(html.replace('data-kept-at=""', `data-kept-at="${Date.now()}"`), { headers });
}
