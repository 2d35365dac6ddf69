import { on_demand } from "../fs/errors.js";
import { game_type } from "./game_types.js";

/** `mime_of` for these paths, without the whole table where they do not need it. */
export async function load_types(paths: readonly string[]): Promise<(path: string) => string> {
  return paths.every(game_type)
    ? (game_type as (path: string) => string)
    : (await on_demand(import("./mime_of.js"))).mime_of;
}
