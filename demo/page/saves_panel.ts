import type { InstalledCartridge } from "cart-fs";
import { ask } from "./ask.js";
import { box, button, element } from "./dom.js";
import { tell } from "./notices.js";
import { player } from "./player.js";
import type { Shelf } from "./shelf_type.js";

/** Clears one game's saves. The player exports and imports them. */
export function saves_panel({ library, refresh }: Shelf, { id, title }: InstalledCartridge): HTMLElement {
  async function clear_saves(): Promise<void> {
    if (!(await ask(`Clear the saves of ${title}?`, "This cannot be undone.", ["Clear"]))) return;
    await player.stop();
    await library.clear_saves(id);
    await refresh();
    tell("The saves were cleared.");
  }

  return box(
    "saves",
    element(
      "p",
      {},
      "What this game stores is kept in this browser, apart from other games. While it plays, the bar under it exports and imports that.",
    ),
    box("actions", button("Clear saves", clear_saves)),
  );
}
