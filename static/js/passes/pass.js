// The personal pass: keeps it for use without a network, saves it as a picture, and keeps the screen on.

const pass = document.querySelector("[data-service-worker]");

navigator.wakeLock?.request().catch(() => {});
keep().catch(() => {}); // Without HTTPS or a network, the picture and the PDF remain.

async function keep() {
  await navigator.serviceWorker.register(pass.dataset.serviceWorker);
  await navigator.serviceWorker.ready;
  const parts = [...document.querySelectorAll("link[href], script[src]")].map((part) => part.href ?? part.src);
  const cache = await caches.open("stagedoor-pass");
  await cache.addAll([location.pathname, ...parts]).catch(async (error) => {
    if (!(await cache.match(location.pathname, { ignoreVary: true }))) throw error;
  });
  document.querySelector("[data-kept]").hidden = false;
}

document.querySelector("[data-saves-picture]")?.addEventListener("click", () => {
  const canvas = Object.assign(document.createElement("canvas"), { width: 900, height: 1150 });
  const pen = canvas.getContext("2d");
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.imageSmoothingEnabled = false;
  pen.drawImage(pass.querySelector("img"), 40, 130, 820, 820);
  Object.assign(pen, { fillStyle: "#000", textAlign: "center", font: "bold 56px system-ui, sans-serif" });
  pen.fillText(pass.firstElementChild.textContent, 450, 100, 820);
  pen.fillText(pass.querySelector("h1").textContent, 450, 1040, 820);
  Object.assign(document.createElement("a"), { href: canvas.toDataURL(), download: "pass.png" }).click();
});
