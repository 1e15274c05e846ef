// A sound and a buzz for each colour, so that nobody has to look.

const SIGNALS = {
  green: { tones: [880], length: 0.12, buzz: [60] },
  yellow: { tones: [880, 660], length: 0.12, buzz: [60, 60, 60] },
  blue: { tones: [660], length: 0.08, buzz: [30] },
  red: { tones: [196, 196], length: 0.22, buzz: [250, 80, 250] },
};

/** @type {AudioContext | undefined} */
let audio;

// Browsers allow sound only after a touch or a key.
for (const gesture of ["pointerup", "keydown"]) {
  document.addEventListener(gesture, () => (audio ??= new AudioContext()).resume());
}

/** @param {string} colour */
export function signal(colour) {
  const { tones, length, buzz } = SIGNALS[colour] ?? SIGNALS.red;
  if (navigator.userActivation?.hasBeenActive ?? true) navigator.vibrate?.(buzz);
  if (!audio) return;
  tones.forEach((frequency, n) => {
    const oscillator = new OscillatorNode(audio, { frequency, type: "triangle" });
    const start = audio.currentTime + n * (length + 0.05);
    oscillator.connect(audio.destination);
    oscillator.start(start);
    oscillator.stop(start + length);
  });
}
