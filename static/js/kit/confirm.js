// data-confirm="What this will affect", on a form or on one of its buttons: asks before the form is sent.

const dialog = document.getElementById("confirm");
let confirmed = false;

document.addEventListener("submit", (event) => {
  const { target: form, submitter } = event;
  const question = submitter?.dataset.confirm ?? form.dataset.confirm;
  if (!question || confirmed) return;
  event.preventDefault();
  dialog.querySelector("p").textContent = question;
  const yes = dialog.querySelector("[value=yes]");
  yes.textContent = submitter.textContent;
  // Red is for what takes something away, which a page's main button does not.
  yes.className = submitter.classList.contains("btn-primary") ? "btn btn-primary" : "btn btn-danger";
  dialog.returnValue = "";
  dialog.onclose = () => {
    confirmed = dialog.returnValue === "yes";
    if (confirmed) form.requestSubmit(submitter);
    confirmed = false;
  };
  dialog.showModal();
});
