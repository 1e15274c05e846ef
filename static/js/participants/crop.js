// Shows the part of the photo that the sliders choose, and moves them when the photo is dragged.

const form = document.getElementById("crop");
const picture = form.querySelector("img");
const frame = picture.parentElement;
const { zoom, x, y } = form.elements;

/** How many pixels of the picture lie outside the frame, across and down. */
function overhang() {
  const { clientWidth, clientHeight } = frame;
  const scale = zoom.value * Math.max(clientWidth / picture.naturalWidth, clientHeight / picture.naturalHeight);
  return [picture.naturalWidth * scale - clientWidth, picture.naturalHeight * scale - clientHeight];
}

function show() {
  const [across, down] = overhang();
  Object.assign(picture.style, {
    width: `${frame.clientWidth + across}px`,
    left: `${-across * x.value}px`,
    top: `${-down * y.value}px`,
  });
}

frame.addEventListener("pointerdown", (down) => {
  const [fromX, fromY, room] = [Number(x.value), Number(y.value), overhang()];
  frame.setPointerCapture(down.pointerId);
  frame.onpointermove = (move) => {
    x.value = fromX - (move.clientX - down.clientX) / Math.max(1, room[0]);
    y.value = fromY - (move.clientY - down.clientY) / Math.max(1, room[1]);
    show();
  };
});
frame.addEventListener("lostpointercapture", () => (frame.onpointermove = null));
form.addEventListener("input", show);
picture.decode().then(show);
