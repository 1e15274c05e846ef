// Takes a photo with the device's camera, and sends it as if it were a chosen file.

const form = document.getElementById("new-photo");
const video = form.querySelector("video");
const start = form.querySelector("[data-starts-camera]");
const take = form.querySelector("[data-takes-photo]");

start.addEventListener("click", async () => {
  try {
    video.srcObject = await navigator.mediaDevices.getUserMedia({ video: { width: 1920, height: 1080 } });
    video.hidden = false;
    await video.play();
  } catch {
    form.querySelector("[data-no-camera]").hidden = false;
    return;
  }
  start.hidden = true;
  take.hidden = false;
  take.focus();
});

take.addEventListener("click", () => {
  const canvas = Object.assign(document.createElement("canvas"), {
    width: video.videoWidth,
    height: video.videoHeight,
  });
  canvas.getContext("2d").drawImage(video, 0, 0);
  canvas.toBlob(
    (picture) => {
      const chosen = new DataTransfer();
      chosen.items.add(new File([picture], "camera.jpg"));
      form.elements.file.files = chosen.files;
      form.requestSubmit();
    },
    "image/jpeg",
    0.92,
  );
});
