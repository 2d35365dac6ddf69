import { PLAYING, type Playback, type PlaybackOrder } from "../../bridge/playback.js";

export const playback: Playback = { ...PLAYING };
const listeners = new Set<() => void>();

/** `listener` is called after each change of `playback`. */
export function on_playback(listener: () => void): void {
  listeners.add(listener);
}

export function obey(order: PlaybackOrder): void {
  Object.assign(playback, order.playback);
  for (const listener of listeners) listener();
}
