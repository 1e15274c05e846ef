// A sound and a buzz for each colour, so that nobody has to look.

const SIGNALS = {
  green: { tones: [880], length: 0.12, buzz: [60] },
  yellow: { tones: [880, 660], length: 0.12, buzz: [60, 60, 60] },
  blue: { tones: [660], length: 0.08, buzz: [30] },
  red: { tones: [196, 196], length: 0.22, buzz: [250, 80, 250] },
};

/** @type {AudioContext | undefined} */
let audio;

// An iPhone cannot buzz from a page, and its silent switch mutes any other kind of sound.
if (navigator.audioSession) navigator.audioSession.type = "playback";

// Browsers allow sound only after a touch or a key. iOS also interrupts it for a call or another app.
const resume = () => audio?.resume().catch(() => {});
for (const gesture of ["pointerup", "touchend", "keydown"]) {
  document.addEventListener(gesture, () => {
    audio ??= new AudioContext();
    resume();
  });
}
document.addEventListener("visibilitychange", () => document.hidden || resume());

/** @param {string} colour */
export function signal(colour) {
  const { tones, length, buzz } = SIGNALS[colour] ?? SIGNALS.red;
  if (navigator.userActivation?.hasBeenActive ?? true) navigator.vibrate?.(buzz);
  if (audio?.state !== "running") return void resume(); // Or the missed tones would all sound later, at once.
  tones.forEach((frequency, n) => {
    const oscillator = new OscillatorNode(audio, { frequency, type: "triangle" });
    const start = audio.currentTime + n * (length + 0.05);
    oscillator.connect(audio.destination);
    oscillator.start(start);
    oscillator.stop(start + length);
  });
}
