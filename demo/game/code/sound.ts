import { clips } from "./assets.js";

let speakers: AudioContext | undefined;

/** Plays one of the cartridge's sounds. */
export function play_sound(name: string): void {
  // Browsers keep a context silent until the player has done something.
  speakers ??= new AudioContext();
  if (speakers.state === "suspended") void speakers.resume();
  const source = new AudioBufferSourceNode(speakers, { buffer: clips.get(`/sounds/${name}.wav`) });
  source.connect(speakers.destination);
  source.start();
}
