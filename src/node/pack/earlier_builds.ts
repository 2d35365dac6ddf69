import { dirname } from "node:path";
import { quote } from "../../fs/errors.js";
import { folder_of } from "../../fs/paths.js";
import type { Problems } from "../../formats/config/problems.js";
import { PART_SUFFIX } from "../disk/parts.js";
import type { GameFile } from "../disk/select_files.js";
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

/** Drops cartridges of this very game from the top and from beside the output, where a wildcard finds them. */
export async function without_earlier_builds(
  files: GameFile[],
  id: string | undefined,
  output_folder: string,
  problems: Problems,
): Promise<GameFile[]> {
  const is_build = new Map<string, boolean>();
  const whole_of = (path: string): string => path.replace(PART_SUFFIX, "");
  for (const { path, real_path } of files) {
    const whole = whole_of(path);
    if (!/\.(kart|zip)$/i.test(whole) || is_build.has(whole)) continue;
    if (folder_of(path) !== "/" && dirname(real_path) !== output_folder) continue;
    const cartridge = await open_file(real_path).catch(() => undefined);
    is_build.set(whole, !!cartridge && cartridge.manifest.id === id);
    cartridge?.close();
    if (is_build.get(whole))
      problems.warn("files", `${quote(whole.slice(1))} is an earlier build, and is left out.`);
  }
  return is_build.size ? files.filter(({ path }) => !is_build.get(whole_of(path))) : files;
}
