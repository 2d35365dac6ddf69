import { open_cartridge, type OpenOptions } from "../cartridge/open_cartridge.js";
import type { CartridgeInput } from "../cartridge/open_source.js";
import { CartError, message_of, type CartErrorCode } from "../fs/errors.js";
import { mount } from "../host/mount.js";
import { screen, show_game, show_notice, show_progress, show_stopped } from "./view.js";

const DAMAGED = "The game's file is damaged or incomplete. It has to be copied or uploaded again.";

/** For players, who know nothing of cartridges. */
const PLAIN_WORDS: Partial<Record<CartErrorCode, string>> = {
  network: "The game could not be downloaded. Check your connection, and reload the page.",
  changed: "The game was updated while it was loading. Reload the page.",
  corrupt: DAMAGED,
  integrity: DAMAGED,
  "unknown-format": DAMAGED,
  storage: "You can play, but this browser will not keep your progress.",
  quota: "There is no room left to save your progress.",
};

/** Plays an exported game. */
export async function play(
  input: CartridgeInput | Promise<CartridgeInput>,
  options?: OpenOptions,
): Promise<void> {
  try {
    const cartridge = await open_cartridge(await input, { ...options, on_progress: show_progress });
    // The page holds nothing but the game, so its dialogs block nobody else.
    const game = await mount(cartridge, screen, {
      on_progress: show_progress,
      dialogs: true,
      threads: crossOriginIsolated,
    });
    show_game();
    const told = new Set<CartErrorCode>();
    game.addEventListener("error", ({ code, message }) => {
      if (!code || told.has(code)) return;
      told.add(code);
      show_notice(PLAIN_WORDS[code] ?? "The game has run into a problem.", message);
    });
  } catch (error) {
    show_stopped();
    const words = error instanceof CartError ? PLAIN_WORDS[error.code] : undefined;
    show_notice(words ?? "The game could not be started.", message_of(error));
  }
}
