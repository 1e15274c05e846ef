// data-locates: asks the phone where it is, then sends the form. If it cannot tell, says what to do.

const form = document.querySelector("[data-locates]");
const FAILURES = { 1: "refused", 2: "unavailable", 3: "unavailable" };

form?.addEventListener("submit", (event) => {
  event.preventDefault();
  if (!window.isSecureContext || !navigator.geolocation) return show("insecure");
  show("searching");
  navigator.geolocation.getCurrentPosition(send, ({ code }) => show(FAILURES[code]), {
    enableHighAccuracy: true,
    timeout: 20_000,
    maximumAge: 0,
  });
});

/** @param {GeolocationPosition} position */
function send({ coords }) {
  form.elements.lat.value = coords.latitude;
  form.elements.lng.value = coords.longitude;
  form.submit();
}

/** @param {string} state */
function show(state) {
  for (const note of form.querySelectorAll("[data-state]")) note.hidden = note.dataset.state !== state;
}
