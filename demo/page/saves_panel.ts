import type { InstalledCartridge } from "cart-fs";
import { ask } from "./ask.js";
import { box, button, element, pick_files } from "./dom.js";
import { complain, tell } from "./notices.js";
import type { Shelf } from "./shelf_type.js";

/** Safari reads a download's URL some time after the click. */
const DOWNLOAD_TIME = 60_000;

/** Export, import and clear, for one game's saves. */
export function saves_panel({ library, refresh }: Shelf, { id, title }: InstalledCartridge): HTMLElement {
  async function export_saves(): Promise<void> {
    const href = URL.createObjectURL(await library.export_saves(id));
    const name = title.replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 50);
    element("a", { href, download: `${name}-saves.json` }).click();
    setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_TIME);
  }

  async function import_saves([file]: File[]): Promise<void> {
    if (!(await ask(`Import ${file.name}?`, `It takes the place of the saves of ${title}.`, ["Import"])))
      return;
    try {
      await library.import_saves(id, file);
    } catch (error) {
      return complain(`${file.name} was not imported, and your saves are as they were`, error);
    }
    await refresh();
    tell("The saves were imported.");
  }

  async function clear_saves(): Promise<void> {
    if (!(await ask(`Clear the saves of ${title}?`, "This cannot be undone.", ["Clear"]))) return;
    await library.clear_saves(id);
    await refresh();
    tell("The saves were cleared.");
  }

  return box(
    "saves",
    element(
      "p",
      {},
      "What this game stores is kept in this browser, apart from other games. Export it for a backup, or to carry on elsewhere.",
    ),
    box(
      "actions",
      button("Export saves", export_saves),
      button("Import saves", () => pick_files({ multiple: false }, import_saves)),
      button("Clear saves", clear_saves),
    ),
  );
}
