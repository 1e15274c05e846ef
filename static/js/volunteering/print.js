// data-prints: opens the browser's print dialog.

document.querySelector("[data-prints]")?.addEventListener("click", () => window.print());
