// A sound and a buzz for each kind of answer, so that nobody has to look.

/** @type {Record<string, {tones: number[], length: number, buzz: number[], type?: OscillatorType}>} */
const SIGNALS = {
  in: { tones: [660, 990], length: 0.08, buzz: [60] }, // Up.
  out: { tones: [784, 523, 392], length: 0.07, buzz: [40, 50, 40] }, // Down.
  give: { tones: [1047], length: 0.2, buzz: [120] },
  give_some: { tones: [1047, 196], length: 0.2, buzz: [120, 80, 250] }, // A yes and a no.
  take_back: { tones: [523, 523], length: 0.06, buzz: [40, 50, 120] },
  info: { tones: [660], length: 0.06, buzz: [30] },
  no: { tones: [196, 196], length: 0.22, buzz: [250, 80, 250], type: "square" },
  failed: { tones: [294, 294, 294], length: 0.1, buzz: [100, 60, 100, 60, 100], type: "square" },
};
const CAVEAT = { tones: [1319, 1319], buzz: [60, 30, 60, 30] }; // It follows a yellow answer's own sound.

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

/**
 * @param {string} colour
 * @param {string} [kind]
 */
export function signal(colour, kind = "info") {
  const { length, type = "triangle", ...own } = SIGNALS[kind] ?? SIGNALS.failed;
  const caveat = colour === "yellow" && kind !== "give_some" ? CAVEAT : { tones: [], buzz: [] };
  if (navigator.userActivation?.hasBeenActive ?? true) navigator.vibrate?.([...own.buzz, ...caveat.buzz]);
  if (audio?.state !== "running") return void resume(); // Or the missed tones would all sound later, at once.
  [...own.tones, ...caveat.tones].forEach((frequency, n) => {
    const oscillator = new OscillatorNode(audio, { frequency, type });
    const start = audio.currentTime + n * (length + 0.05);
    oscillator.connect(audio.destination);
    oscillator.start(start);
    oscillator.stop(start + length);
  });
}
