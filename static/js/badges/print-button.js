// The print button says "everyone" only while no type or group is chosen.

const button = document.querySelector("[data-for-some]");

function show() {
  const { participant_type, group_id } = button.form.elements;
  const { forSome, forAll } = button.dataset;
  button.querySelector("span").textContent = participant_type.value || group_id.value ? forSome : forAll;
}

button?.form.addEventListener("change", show);
if (button) window.addEventListener("pageshow", show);
