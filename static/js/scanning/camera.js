// Keeps the camera running, and hands on that part of each frame which is on the screen.
import { recall, remember } from "./remembered.js";

const FRAME_MS = 80;
const LONGEST_SIDE = 1280;
const TROUBLES = { NotAllowedError: "blocked", SecurityError: "blocked", NotFoundError: "missing" };

/** @typedef {{trouble?: "insecure" | "blocked" | "missing" | "busy", hasTorch?: boolean, hasChoice?: boolean}} State */

export class Camera {
  #canvas = document.createElement("canvas").getContext("2d", { willReadFrequently: true });
  #running = new AbortController();
  #opening = Promise.resolve();
  #wanted = recall("camera");
  #ids = [];
  #torch = false;

  /**
   * @param {HTMLVideoElement} video
   * @param {(frame: ImageData) => Promise<void>} onFrame
   * @param {(state: State) => void} onState
   */
  constructor(video, onFrame, onState) {
    this.video = video;
    this.onFrame = onFrame;
    this.onState = onState;
    // Phones take the camera away while another app is in front.
    document.addEventListener("visibilitychange", () => document.hidden || this.open(), {
      signal: this.#running.signal,
    });
    // iOS can pause the video, or refuse to start it in Low Power Mode. A touch is always allowed to.
    document.addEventListener("click", () => video.srcObject && video.paused && this.open(), {
      signal: this.#running.signal,
    });
    video.autoplay = true;
    this.open();
    this.#look();
  }

  open() {
    this.#opening = this.#opening.then(() => this.#open());
  }

  next() {
    const current = this.#ids.indexOf(this.#track?.getSettings().deviceId);
    this.#wanted = remember("camera", this.#ids[(current + 1) % this.#ids.length]);
    this.open();
  }

  /** @returns {boolean} whether it is now on */
  switchTorch() {
    this.#torch = !this.#torch;
    this.#adjust({ torch: this.#torch });
    return this.#torch;
  }

  stop() {
    this.#running.abort();
    this.#opening.then(() => this.#track?.stop());
  }

  get #track() {
    return /** @type {MediaStream | null} */ (this.video.srcObject)?.getVideoTracks()[0];
  }

  async #open() {
    if (this.#running.signal.aborted) return;
    if (!navigator.mediaDevices) return this.onState({ trouble: "insecure" });
    try {
      this.#track?.stop();
      this.video.srcObject = await this.#stream();
      this.#track.addEventListener("ended", () => document.hidden || this.open());
      await this.video.play().catch((error) => {
        if (error.name !== "AbortError") throw error; // That one was only interrupted, and autoplay takes over.
      });
      const devices = await navigator.mediaDevices.enumerateDevices();
      this.#ids = devices.filter(({ kind }) => kind === "videoinput").map(({ deviceId }) => deviceId);
      this.#adjust({ focusMode: "continuous" });
      if (this.#torch) this.#adjust({ torch: true });
      this.onState({ hasTorch: Boolean(this.#track.getCapabilities?.().torch), hasChoice: this.#ids.length > 1 });
    } catch (error) {
      this.onState({ trouble: TROUBLES[error.name] ?? "busy" });
    }
  }

  async #stream() {
    const ask = (which) =>
      navigator.mediaDevices.getUserMedia({ video: { ...which, width: { ideal: 1280 }, height: { ideal: 720 } } });
    const chosen = this.#wanted && (await ask({ deviceId: { exact: this.#wanted } }).catch(() => null));
    return chosen || ask({ facingMode: "environment" });
  }

  #adjust(setting) {
    this.#track?.applyConstraints({ advanced: [setting] }).catch(() => {}); // Not every camera can.
  }

  async #look() {
    const { video } = this;
    try {
      if (isInView(video) && video.readyState >= video.HAVE_CURRENT_DATA && video.videoWidth)
        await this.onFrame(this.#grab());
    } finally {
      if (!this.#running.signal.aborted) setTimeout(() => this.#look(), FRAME_MS);
    }
  }

  #grab() {
    const [shown, { canvas }] = [shownPart(this.video), this.#canvas];
    const scale = Math.min(1, LONGEST_SIDE / Math.max(shown.width, shown.height));
    const [width, height] = [shown.width, shown.height].map((side) => Math.ceil(side * scale));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    this.#canvas.drawImage(this.video, shown.left, shown.top, shown.width, shown.height, 0, 0, width, height);
    return this.#canvas.getImageData(0, 0, width, height);
  }
}

/** @param {HTMLVideoElement} video */
function isInView(video) {
  return !document.hidden && video.clientWidth && video.clientHeight && getComputedStyle(video).visibility !== "hidden";
}

/**
 * The picture fills the viewfinder and loses its edges. A badge that lies there is not the one that is aimed at.
 * @param {HTMLVideoElement} video
 */
function shownPart(video) {
  const { videoWidth, videoHeight, clientWidth, clientHeight } = video;
  const isCropped = getComputedStyle(video).objectFit === "cover";
  const width = isCropped ? Math.min(videoWidth, Math.ceil((videoHeight * clientWidth) / clientHeight)) : videoWidth;
  const height = isCropped ? Math.min(videoHeight, Math.ceil((videoWidth * clientHeight) / clientWidth)) : videoHeight;
  return { left: (videoWidth - width) >> 1, top: (videoHeight - height) >> 1, width, height };
}
