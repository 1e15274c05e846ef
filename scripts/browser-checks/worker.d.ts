// What the service workers can count on beyond TypeScript's own description of a worker.

// The server puts this in front of offline/worker.js.
declare const RELEASE: { name: string; files: string[] };
