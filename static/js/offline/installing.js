// Has the service worker keep this page, and asks whether the phone has room for a day's scans.

const LEAST_ROOM_BYTES = 10 * 2 ** 20;
const AGAIN_AFTER_MS = 30000;

/**
 * @param {string} worker its address
 * @param {string} page
 * @param {(isKept: boolean) => void} onOutcome
 */
export async function keepPage(worker, page, onOutcome) {
  navigator.storage?.persist?.().catch(() => {});
  const isKept = await install(worker, page, { isOpen: true }).catch(() => false);
  onOutcome(isKept);
  if (!isKept) setTimeout(() => keepPage(worker, page, onOutcome), AGAIN_AFTER_MS);
}

/**
 * For a page that is not open.
 * @param {string} worker
 * @param {string} page
 * @param {boolean} afresh whether to replace a copy that is kept already
 * @returns {Promise<boolean>} whether it is kept
 */
export const keepAnotherPage = (worker, page, afresh) => install(worker, page, { afresh }).catch(() => false);

/** The worker looks after the scan pages alone, and never sees an organiser's. */
export const scopeOf = (page) => page.slice(0, page.lastIndexOf("/") + 1);

export async function hasRoom() {
  const { quota, usage } = (await navigator.storage?.estimate?.().catch(() => undefined)) ?? {};
  return !(quota - usage < LEAST_ROOM_BYTES);
}

async function install(worker, page, { isOpen = false, afresh = false }) {
  const scope = scopeOf(page);
  // Registering again would wait for the browser's own check for a new release, which needs the network.
  const known = await navigator.serviceWorker.getRegistration(scope);
  const isKnown = known?.active && known.scope === location.origin + scope;
  const registration = isKnown ? known : await navigator.serviceWorker.register(worker, { scope });
  if (isKnown && isOpen) registration.update().catch(() => {});
  const newest = registration.active ?? registration.waiting ?? registration.installing;
  while (newest.state !== "activated") {
    if (newest.state === "redundant") return false;
    await new Promise((resolve) => newest.addEventListener("statechange", resolve, { once: true }));
  }
  const { port1, port2 } = new MessageChannel();
  newest.postMessage({ keep: page, isOpen, afresh }, [port2]);
  return new Promise((resolve) => (port1.onmessage = ({ data }) => resolve(data)));
}
