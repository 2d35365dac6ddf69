import { read_atlas, read_audio_clip, read_bitmap_font, read_tiled_map } from "cart-fs/assets";
import "cart-fs/guest";

const fs = KateAPI.cart_fs;
const room_paths = fs
  .list("/rooms/")
  .map(({ path }) => path)
  .filter((path) => path.endsWith(".tmj"))
  .sort();

/** Everything that the game draws and plays, read from its cartridge. */
export const [atlas, font, maps, clips] = await Promise.all([
  read_atlas(fs, "/sprites/sprites.json"),
  read_bitmap_font(fs, "/fonts/wick.fnt"),
  Promise.all(room_paths.map((path) => read_tiled_map(fs, path))),
  Promise.all(fs.list("/sounds/").map(async ({ path }) => [path, await read_audio_clip(fs, path)] as const)),
]);
