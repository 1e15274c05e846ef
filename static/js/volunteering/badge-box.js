// data-badge-box: empties itself once its code is sent, so that the next badge can follow at once.

const box = document.querySelector("[data-badge-box]");

box.form.addEventListener("htmx:beforeSend", () => {
  box.value = "";
  box.focus();
});
