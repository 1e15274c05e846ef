// Shows a failed HTMX request, until the next one succeeds.

const banner = document.getElementById("failure");

document.addEventListener("htmx:responseError", ({ detail: { xhr } }) => {
  const isOurs = xhr.getResponseHeader("Content-Type")?.startsWith("text/plain");
  show(isOurs ? xhr.responseText : banner.dataset.offline);
});
document.addEventListener("htmx:sendError", () => show(banner.dataset.offline));
document.addEventListener("htmx:afterRequest", ({ detail }) => {
  if (detail.successful) banner.hidden = true;
});

/** @param {string} message */
function show(message) {
  banner.textContent = message;
  banner.hidden = false;
}
