import { open_file } from "../open_file.js";

/** Whether a file that the patterns match is the game's own, as Ren'Py's `game.zip` is, and no earlier output. */
export async function belongs_to_game(output: string): Promise<boolean> {
  if (/\.kart$/i.test(output)) return false;
  const earlier = await open_file(output).catch(() => undefined);
  if (!earlier) return !/\.zip$/i.test(output);
  const is_plain_zip =
    earlier.format === "zip" && earlier.manifest.id.startsWith("zip/") && !earlier.exists("/kate.json");
  earlier.close();
  return is_plain_zip;
}
