// Says so when the dashboard has had no new figures for a while, and keeps a wall screen awake.

const STALE_AFTER_MS = 15_000;
const live = document.querySelector("[data-live]");

if (live) {
  let timer = setTimeout(showStale, STALE_AFTER_MS, true);
  // A captive portal's page also comes with status 200, and must not take the tiles' place.
  live.addEventListener("htmx:beforeSwap", ({ detail }) => {
    detail.shouldSwap &&= detail.serverResponse.includes('class="live-tiles"');
  });
  live.addEventListener("htmx:afterSwap", () => {
    showStale(false);
    clearTimeout(timer);
    timer = setTimeout(showStale, STALE_AFTER_MS, true);
  });
}

if (document.querySelector("[data-stays-awake]")) {
  stayAwake();
  document.addEventListener("visibilitychange", stayAwake);
}

/** @param {boolean} isStale */
function showStale(isStale) {
  live.classList.toggle("live-stale", isStale);
  live.querySelector("[data-stale-warning]").hidden = !isStale;
}

function stayAwake() {
  // Refused on a low battery or in a hidden tab. The screen then sleeps as it always does.
  navigator.wakeLock?.request("screen").catch(() => {});
}
