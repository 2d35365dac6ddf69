// The player's two commands for a game's saves, with what they ask and say.
import type { Question } from "./ask.js";
import { element } from "./dom.js";
import { library } from "./open_game.js";
import { failure_of } from "./plain_words.js";
import type { Playthrough } from "./playthrough.js";

type Tell = (words: string, detail: string) => void;

interface Importer {
  ask(question: Question): Promise<string | undefined>;
  tell: Tell;
  /** Resolves when the game's last saves are stored. */
  stop(): Promise<void>;
}

/** Safari reads a download's URL some time after the click. */
const DOWNLOAD_MS = 60_000;

export async function export_saves({ save_key, cartridge }: Playthrough, tell: Tell): Promise<void> {
  if (save_key === undefined || !cartridge) return;
  try {
    const href = URL.createObjectURL(await (await library()).export_saves(save_key));
    const { title } = cartridge.manifest.metadata.presentation;
    const name = (title.match(/[\p{L}\p{N}]+/gu) ?? ["game"]).join("-").slice(0, 50);
    element("a", { href, download: `${name}-saves.json` }).click();
    setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
  } catch (error) {
    tell("The saves could not be exported.", failure_of(error).message);
  }
}

/** Whether the saves were replaced. Only a sound file stops the game, so a wrong one costs the player nothing. */
export async function import_saves(
  { save_key, signal }: Playthrough,
  file: File,
  { ask, tell, stop }: Importer,
): Promise<boolean> {
  if (save_key === undefined) return false;
  const answer = await ask({
    heading: "Replace your saves?",
    content: [`The game will start again with the saves in ${file.name}.`],
    agree: "Replace",
    others: ["Cancel"],
    signal,
  });
  if (answer !== "Replace") return false;
  try {
    const saves = await library();
    await saves.import_saves(save_key, file);
    await stop();
    // The game may have saved over them as it stopped.
    await saves.import_saves(save_key, file);
    return true;
  } catch (error) {
    tell("Those saves could not be imported. Yours are as they were.", failure_of(error).message);
    return false;
  }
}
