// Tells the server that a message has been read, once its text is on the screen of a page that is in front.

const inView = new Set();

function report() {
  if (document.hidden) return;
  for (const text of inView) {
    inView.delete(text);
    fetch(text.dataset.read, { method: "POST", keepalive: true }).then(
      () => watcher.unobserve(text),
      () => inView.add(text), // With no network, it is told once that is back.
    );
  }
}

const watcher = new IntersectionObserver(
  (entries) => {
    for (const { target, isIntersecting } of entries) inView[isIntersecting ? "add" : "delete"](target);
    report();
  },
  { rootMargin: "0px 0px -40px 0px" },
);

for (const text of document.querySelectorAll("[data-read]")) watcher.observe(text);
document.addEventListener("visibilitychange", report);
addEventListener("online", report);
