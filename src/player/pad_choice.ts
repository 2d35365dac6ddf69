import type { Manifest } from "./sdk.js";

export interface PadFacts {
  /** The `pad` attribute. */
  mode: string | null;
  manifest: Manifest;
  /** Whether the game would still be of a size to play. */
  has_room: boolean;
}

/** Whether to show the touch pad until the player says otherwise. `undefined` where it is not even offered. */
export function starts_with_pad({ mode, manifest, has_room }: PadFacts): boolean | undefined {
  if (mode === "on" || mode === "off") return mode === "on" || undefined;
  if (!navigator.maxTouchPoints && !matchMedia("(any-pointer: coarse)").matches) return undefined;
  const needs_no_keys = manifest.metadata.accessibility.input_methods.join() === "pointer";
  return matchMedia("(pointer: coarse)").matches && has_room && !needs_no_keys;
}
