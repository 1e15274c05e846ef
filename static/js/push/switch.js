// Turns notifications on and off for this browser and this person. Several people's pages can share one browser, and
// so one subscription, which is why turning them off only tells the server.

const row = document.getElementById("notifications");
const failure = row.querySelector("[data-failure]");
const url = row.dataset.url;

/** @param {"on" | "off" | "blocked" | "install"} state */
function show(state) {
  for (const part of row.querySelectorAll("[data-state]")) part.hidden = part.dataset.state !== state;
  row.hidden = false;
}

async function manager() {
  return (await navigator.serviceWorker.ready).pushManager;
}

/** @returns {Promise<{key: string, endpoints: string[]}>} */
async function serversState() {
  return (await fetch(url)).json();
}

/** @param {"on" | "off"} state @param {PushSubscription} subscription */
async function tell(state, subscription) {
  const headers = { "Content-Type": "application/json" };
  const answer = await fetch(`${url}/${state}`, { method: "POST", headers, body: JSON.stringify(subscription) });
  if (!answer.ok) throw new Error("Refused", { cause: (await answer.json()).message });
  show(state);
}

async function turnOn() {
  // Safari asks only straight after a tap, so this comes before any request.
  const permission = await Notification.requestPermission();
  if (permission !== "granted") return show(permission === "denied" ? "blocked" : "off");
  const [push, { key }] = await Promise.all([manager(), serversState()]);
  const subscribe = () => push.subscribe({ userVisibleOnly: true, applicationServerKey: key });
  const subscription = await subscribe().catch(async (error) => {
    if (error.name !== "InvalidStateError") throw error;
    await (await push.getSubscription())?.unsubscribe(); // It was made for an earlier installation's key.
    return subscribe();
  });
  await tell("on", subscription);
}

async function turnOff() {
  const subscription = await (await manager()).getSubscription();
  return subscription ? tell("off", subscription) : show("off");
}

async function isOn() {
  const subscription = Notification.permission === "granted" && (await (await manager()).getSubscription());
  if (!subscription) return false;
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(subscription.endpoint));
  const hash = [...new Uint8Array(digest)].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  return (await serversState()).endpoints.includes(hash);
}

row.addEventListener("click", async ({ target }) => {
  const button = target.closest("[data-turns]");
  if (!button) return;
  [button.disabled, failure.hidden] = [true, true];
  await (button.dataset.turns === "on" ? turnOn() : turnOff()).catch((error) => {
    [failure.textContent, failure.hidden] = [error.cause ?? failure.dataset.failure, false];
  });
  button.disabled = false;
});

if ("PushManager" in window && "Notification" in window && "serviceWorker" in navigator) {
  if (Notification.permission === "denied") show("blocked");
  else
    isOn().then(
      (on) => show(on ? "on" : "off"),
      () => {},
    ); // Without a network it cannot be known, or changed.
} else if (isSecureContext && "standalone" in navigator && !navigator.standalone) {
  show("install");
}
