/** How the host wants the game played. Each page of the game starts from it. */
export interface Playback {
  is_paused: boolean;
  /** From 0 to 1. */
  volume: number;
}

export const PLAYING: Playback = { is_paused: false, volume: 1 };

/** What the host says about playing a running game. */
export type PlaybackOrder = { playback: Playback };
