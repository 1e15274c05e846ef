// Keeps the screen on. Browsers let go of the lock whenever the page is hidden.

export function stayAwake() {
  let lock;
  async function hold() {
    if (document.hidden || (lock && !lock.released)) return;
    lock = await navigator.wakeLock?.request("screen").catch(() => undefined); // Refused on a low battery.
  }
  document.addEventListener("visibilitychange", hold);
  document.addEventListener("pointerup", hold); // Safari wants a touch first.
  hold();
}
