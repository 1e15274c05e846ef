// Shows the festival's emergencies above the camera. They are kept, so that a reload with no network loses none.

const CHECK_EVERY_MS = 60_000;

/** @param {HTMLElement | null} holder which a page that was kept by an earlier release lacks */
export function showEmergencies(holder) {
  if (!holder) return;
  const key = `stagedoor-emergencies:${holder.dataset.festival}`;
  /** @type {{id: number, subject: string, text: string, time: string, until: number}[]} */
  let standing = [];

  function draw() {
    const current = standing.filter(({ until }) => until > Date.now());
    const shown = new Map([...holder.children].map((each) => [each.id, each]));
    const wanted = current.map((each) => shown.get(`emergency-${each.id}`) ?? drawn(each));
    const isNew = wanted.some((each) => !each.isConnected);
    if (isNew || wanted.length < shown.size) holder.replaceChildren(...wanted);
    holder.hidden = !wanted.length;
    if (isNew && navigator.userActivation?.hasBeenActive) navigator.vibrate?.([400, 150, 400, 150, 400]);
  }

  document.addEventListener("emergencies", (event) => {
    const { emergencies = [], now } = /** @type {CustomEvent} */ (event).detail;
    const ahead = Date.now() - Date.parse(now); // This phone's clock may be wrong.
    standing = emergencies.map((each) => ({ ...each, until: Date.parse(each.until) + ahead }));
    draw();
    try {
      if (standing.length) localStorage.setItem(key, JSON.stringify(standing));
      else localStorage.removeItem(key);
    } catch {} // With no storage it lasts as long as the page.
  });

  try {
    standing = JSON.parse(localStorage.getItem(key)) ?? [];
  } catch {}
  draw();
  setInterval(draw, CHECK_EVERY_MS);
}

function drawn({ id, subject, text, time }) {
  const template = /** @type {HTMLTemplateElement} */ (document.getElementById("emergency"));
  const element = /** @type {HTMLElement} */ (template.content.firstElementChild.cloneNode(true));
  element.id = `emergency-${id}`;
  element.querySelector("strong").textContent = subject;
  element.querySelector("time").textContent = time;
  element.querySelector("p").textContent = text;
  return element;
}
