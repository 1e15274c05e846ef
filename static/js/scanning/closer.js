// A closer look at the middle of a frame, for a badge that is small or dim.

const LONGEST_SIDE = 500;

const [middle, enlarged] = [0, 1].map(() =>
  document.createElement("canvas").getContext("2d", { willReadFrequently: true }),
);

/**
 * @param {ImageData} frame
 * @param {number} degrees to turn it by, since barcodes are read along rows and columns only
 * @returns {ImageData} its middle at twice the size, with the contrast stretched
 */
export function closer(frame, degrees) {
  const side = Math.min(frame.width, frame.height, LONGEST_SIDE);
  middle.canvas.width = middle.canvas.height = side;
  middle.putImageData(frame, Math.round((side - frame.width) / 2), Math.round((side - frame.height) / 2));
  middle.putImageData(stretched(middle.getImageData(0, 0, side, side)), 0, 0);
  enlarged.canvas.width = enlarged.canvas.height = side * 2;
  enlarged.fillStyle = "#fff";
  enlarged.fillRect(0, 0, side * 2, side * 2);
  enlarged.translate(side, side);
  enlarged.rotate((degrees * Math.PI) / 180);
  enlarged.drawImage(middle.canvas, -side, -side, side * 2, side * 2);
  return enlarged.getImageData(0, 0, side * 2, side * 2);
}

/** @param {ImageData} image */
function stretched(image) {
  const { data } = image;
  let [darkest, lightest] = [255, 0];
  for (let green = 1; green < data.length; green += 28) {
    darkest = Math.min(darkest, data[green]);
    lightest = Math.max(lightest, data[green]);
  }
  const gain = 255 / Math.max(16, lightest - darkest);
  for (let red = 0; red < data.length; red += 4)
    data[red] = data[red + 1] = data[red + 2] = (data[red + 1] - darkest) * gain;
  return image;
}
