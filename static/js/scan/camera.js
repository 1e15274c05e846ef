// Keeps the camera running, and hands each frame on.

const FRAME_MS = 80;
const LONGEST_SIDE = 1280;
const TROUBLES = { NotAllowedError: "blocked", SecurityError: "blocked", NotFoundError: "missing" };

/**
 * @param {HTMLVideoElement} video
 * @param {(frame: ImageData) => Promise<void>} onFrame
 * @param {(trouble: "insecure" | "blocked" | "missing" | "busy" | null) => void} onTrouble
 */
export function runCamera(video, onFrame, onTrouble) {
  const canvas = document.createElement("canvas").getContext("2d", { willReadFrequently: true });

  async function open() {
    if (!navigator.mediaDevices) return onTrouble("insecure");
    try {
      video.srcObject?.getTracks().forEach((track) => track.stop());
      const wanted = { facingMode: "environment", width: { ideal: 1280 }, height: { ideal: 720 } };
      video.srcObject = await navigator.mediaDevices.getUserMedia({ video: wanted });
      await video.play();
      onTrouble(null);
    } catch (error) {
      onTrouble(TROUBLES[error.name] ?? "busy");
    }
  }

  async function look() {
    try {
      if (!document.hidden && video.readyState >= video.HAVE_CURRENT_DATA && video.videoWidth) await onFrame(grab());
    } finally {
      setTimeout(look, FRAME_MS);
    }
  }

  function grab() {
    const scale = Math.min(1, LONGEST_SIDE / Math.max(video.videoWidth, video.videoHeight));
    const [width, height] = [video.videoWidth, video.videoHeight].map((side) => Math.round(side * scale));
    if (canvas.canvas.width !== width || canvas.canvas.height !== height) Object.assign(canvas.canvas, { width, height });
    canvas.drawImage(video, 0, 0, width, height);
    return canvas.getImageData(0, 0, width, height);
  }

  // Phones take the camera away while another app is in front.
  document.addEventListener("visibilitychange", () => document.hidden || open());
  open();
  look();
}
