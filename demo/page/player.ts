import "cart-fs/player";
import type { Cartridge } from "cart-fs";
import { by_id } from "./dom.js";
import { problem_log } from "./problem_log.js";

export const player = document.querySelector("cart-player")!;

/** Puts a cartridge in the player, with a log of its problems, until `signal` aborts. Then it closes the cartridge. */
export function insert(cartridge: Cartridge, signal: AbortSignal): void {
  const problems = problem_log();
  player.src = cartridge;
  player.after(problems.view);
  player.addEventListener("error", ({ message }) => problems.add("Error", message), { signal });
  player.addEventListener("missing", ({ message }) => problems.add("Missing", message), { signal });
  signal.addEventListener("abort", () => {
    problems.view.remove();
    player.src = undefined;
    void player.stop().then(() => cartridge.close());
  });
}

/** Plays the cartridge that is in the player. */
export function play(): void {
  by_id("console").scrollIntoView({ block: "nearest" });
  void player.play();
}
