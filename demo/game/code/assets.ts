import {
  read_atlas,
  read_audio_clip,
  read_bitmap_font,
  read_tiled_map,
  type Atlas,
  type BitmapFont,
  type TiledMap,
} from "cart-fs/assets";
import "cart-fs/guest";

/** Everything that the game draws and plays, once `load_assets` has read it from the cartridge. */
export let atlas: Atlas;
export let font: BitmapFont;
export let maps: TiledMap[];
export const clips = new Map<string, AudioBuffer>();

export async function load_assets(): Promise<void> {
  const fs = KateAPI.cart_fs;
  // Kate cannot list a cartridge's files.
  const { bytes } = await fs.read_file("/contents.json");
  const { rooms, sounds }: Record<string, string[]> = JSON.parse(new TextDecoder().decode(bytes));
  [atlas, font, maps] = await Promise.all([
    read_atlas(fs, "/sprites/sprites.json"),
    read_bitmap_font(fs, "/fonts/wick.fnt"),
    Promise.all(rooms.map((path) => read_tiled_map(fs, path))),
    Promise.all(sounds.map(async (path) => clips.set(path, await read_audio_clip(fs, path)))),
  ]);
}
