import { element } from "./dom.js";
import { library } from "./open_game.js";

/** Safari reads a download's URL some time after the click. */
const DOWNLOAD_MS = 60_000;

export async function download_saves(key: string, title: string): Promise<void> {
  const href = URL.createObjectURL(await (await library()).export_saves(key));
  const name = (title.match(/[\p{L}\p{N}]+/gu) ?? ["game"]).join("-").slice(0, 50);
  element("a", { href, download: `${name}-saves.json` }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
}

/** `stop` is called only for a file that is sound, so a wrong one costs the player nothing. */
export async function import_saves(key: string, file: Blob, stop: () => Promise<void>): Promise<void> {
  const saves = await library();
  await saves.import_saves(key, file);
  await stop();
  // The game may have saved over them as it stopped.
  await saves.import_saves(key, file);
}
