import { cover } from "./cover.js";
import { font_files } from "./font.js";
import { png_of } from "./picture.js";
import { room_files } from "./rooms.js";
import { sound_files } from "./sounds.js";
import { sprite_files } from "./sprites.js";
import { tile_files } from "./tiles.js";

/** Every asset of the game, by its path in the cartridge. */
export function make_assets(): Record<string, string | Uint8Array> {
  const [rooms, sounds] = [room_files(), sound_files()];
  const paths_of = (files: object): string[] => Object.keys(files).map((name) => `/${name}`);
  return {
    "contents.json": JSON.stringify({ rooms: paths_of(rooms), sounds: paths_of(sounds) }),
    "cover.png": png_of(cover()),
    ...sprite_files(),
    ...font_files(),
    ...tile_files(),
    ...rooms,
    ...sounds,
  };
}
