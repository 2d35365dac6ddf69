import type { Atlas, AtlasFrame } from "./types.js";

/** A frame's place in the animation called `name`. */
export interface Step {
  name: string;
  index: number;
  frame: AtlasFrame;
}

/** The animations of formats that only number their frames. */
export function animations_of(steps: Step[]): Atlas["animations"] {
  const sequences = new Map<string, AtlasFrame[]>(steps.map(({ name }) => [name, []]));
  for (const { name, frame } of steps.toSorted((a, b) => a.index - b.index)) sequences.get(name)?.push(frame);
  return Object.fromEntries(
    Array.from(sequences, ([name, frames]) => [name, { frames, direction: "forward", repeat: 0 }]),
  );
}
