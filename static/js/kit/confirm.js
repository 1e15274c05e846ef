// data-confirm="What this will affect", on a form or on one of its buttons: asks before the form is sent.

const dialog = document.getElementById("confirm");
let confirmed = false;

document.addEventListener("submit", (event) => {
  const { target: form, submitter } = event;
  const question = submitter?.dataset.confirm ?? form.dataset.confirm;
  if (!question || confirmed) return;
  event.preventDefault();
  dialog.querySelector("p").textContent = question;
  dialog.querySelector("[value=yes]").textContent = submitter.textContent;
  dialog.returnValue = "";
  dialog.onclose = () => {
    confirmed = dialog.returnValue === "yes";
    if (confirmed) form.requestSubmit(submitter);
    confirmed = false;
  };
  dialog.showModal();
});
