// A look at a dim frame. Its noise is as strong as the code, so it is blurred before its contrast is stretched.

const DIM_BELOW = 90; // Of 255, for all but the brightest hundredth.
const RADIUS = 2;
const SAMPLED_EVERY = 37;

/** @param {ImageData} frame */
export function isDim({ data }) {
  const sampled = [];
  for (let green = 1; green < data.length; green += 4 * SAMPLED_EVERY) sampled.push(data[green]);
  return extremes(sampled)[1] < DIM_BELOW;
}

/**
 * Safari's canvas has no blur of its own.
 * @param {ImageData} frame
 */
export function smoothed({ data, width, height }) {
  let levels = new Float32Array(width * height);
  for (let n = 0; n < levels.length; n++) levels[n] = (data[4 * n] + 2 * data[4 * n + 1] + data[4 * n + 2]) / 4;
  // Two box blurs come close to a Gaussian one.
  for (const radius of [RADIUS, RADIUS - 1]) levels = blurred(blurred(levels, width, radius), height, radius);
  const [darkest, lightest] = extremes(levels.filter((_level, n) => n % SAMPLED_EVERY === 0));
  const [image, gain] = [new ImageData(width, height), 255 / Math.max(4, lightest - darkest)];
  for (let n = 0, red = 0; n < levels.length; n++, red += 4) {
    image.data[red] = image.data[red + 1] = image.data[red + 2] = (levels[n] - darkest) * gain;
    image.data[red + 3] = 255;
  }
  return image;
}

/**
 * Blurs along the rows, and returns them as columns, so that a second call blurs the other way and turns them back.
 * @param {Float32Array} levels
 */
function blurred(levels, width, radius) {
  const [turned, height] = [new Float32Array(levels.length), levels.length / width];
  for (let y = 0, row = 0; y < height; y++, row += width) {
    let sum = 0;
    for (let x = -radius; x <= radius; x++) sum += levels[row + Math.min(width - 1, Math.max(0, x))];
    for (let x = 0; x < width; x++) {
      turned[x * height + y] = sum / (2 * radius + 1);
      sum += levels[row + Math.min(width - 1, x + radius + 1)] - levels[row + Math.max(0, x - radius)];
    }
  }
  return turned;
}

/** The darkest and the lightest, leaving out a hundredth at each end, such as a lamp far off. */
function extremes(levels) {
  const sorted = Float32Array.from(levels).sort();
  const outliers = Math.floor(sorted.length / 100);
  return [sorted[outliers], sorted[sorted.length - 1 - outliers]];
}
