import { mount, type Cartridge, type Game, type InstalledCartridge } from "cart-fs";
import { box, button, element } from "./dom.js";
import { explain } from "./explain.js";
import { problem_log } from "./problem_log.js";
import type { Shelf } from "./shelf_type.js";

/** Plays a cartridge over the page, and resolves when the player has stopped it. */
export async function play(shelf: Shelf, { id, title }: InstalledCartridge): Promise<void> {
  let cartridge: Cartridge | undefined;
  let game: Game | undefined;
  const stopping = new AbortController();
  const screen = box("screen");
  const problems = problem_log();

  function restart(): void {
    game?.restart();
    game?.frame.focus();
  }

  async function go_fullscreen(): Promise<void> {
    await screen.requestFullscreen();
    game?.frame.focus();
  }

  const actions = box(
    "actions",
    button("Restart", restart),
    document.fullscreenEnabled && button("Fullscreen", go_fullscreen),
    button("Stop", () => dialog.close(), "primary"),
  );
  const bar = box("bar", element("h2", {}, title), actions);
  const dialog = element("dialog", { className: "player", ariaLabel: title }, bar, screen, problems.view);
  const closed = new Promise((resolve) => dialog.addEventListener("close", () => resolve(stopping.abort())));
  document.body.append(dialog);
  dialog.showModal();

  try {
    cartridge = await shelf.library.open(id);
    game = await mount(cartridge, screen, { signal: stopping.signal });
    game.addEventListener("error", ({ message }) => problems.add("Error", message));
    game.addEventListener("missing", ({ message }) => problems.add("Missing", message));
  } catch (error) {
    screen.replaceChildren(explain(`${title} cannot be played`, error));
  }

  await closed;
  // The frame stays in the page until the game has stored its saves.
  await game?.unmount();
  cartridge?.close();
  dialog.remove();
  await shelf.refresh();
}
