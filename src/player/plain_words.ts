import { CartError, type CartErrorCode } from "./sdk.js";

const DAMAGED = "The game's file is damaged or incomplete.";

/** For players, who know nothing of cartridges. */
const AT_THE_START: Partial<Record<CartErrorCode, string>> = {
  network: "The game could not be downloaded.",
  changed: "The game was updated while it was loading.",
  corrupt: DAMAGED,
  integrity: DAMAGED,
  "unknown-format": "This file is not a game that can be played here.",
  unsupported: "The game needs something that this player cannot do.",
  limit: "The game is too large to open safely.",
  "invalid-config": "The game's description has a mistake in it.",
};

const WHILE_PLAYING: Partial<Record<CartErrorCode, string>> = {
  network: "Part of the game could not be downloaded. Check your connection.",
  changed: "The game has been updated. Reload the page for the new version.",
  corrupt: DAMAGED,
  integrity: DAMAGED,
  storage: "You can play, but this browser will not keep your progress.",
  quota: "There is no room left to save your progress.",
};

export interface Failure {
  message: string;
  stack: string;
  code?: CartErrorCode;
}

export function failure_of(error: unknown): Failure {
  const message = error instanceof Error ? error.message : String(error);
  return { message, stack: "", code: error instanceof CartError ? error.code : undefined };
}

export const why_not_started = ({ code }: Failure): string =>
  (code && AT_THE_START[code]) ?? "The game could not be started.";

export const what_went_wrong = (code: CartErrorCode): string =>
  WHILE_PLAYING[code] ?? "The game has run into a problem.";
