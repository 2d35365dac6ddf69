import type { HistoryMove, WrapperWord } from "../bridge/wrapper_messages.js";

/**
 * Gives each step of the game's history an entry in the tab's, so that the browser's own back and forward work.
 * The entries are the wrapper's: the game's frame is made anew for each page, and would take its own with it.
 */
export function mirror_history(game: MessagePort): void {
  game.onmessage = ({ data }: MessageEvent<HistoryMove>) =>
    history[data.is_new ? "pushState" : "replaceState"](Number(data.position), "");
  onpopstate = ({ state }) =>
    game.postMessage({ position: (state as number | null) ?? 0 } satisfies WrapperWord);
}
