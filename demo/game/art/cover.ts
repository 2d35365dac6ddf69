import { GLYPHS } from "./font.js";
import { grain, paint, stamp, type Picture } from "./picture.js";
import { LANTERN, WICK } from "./sprites.js";
import { TILE, TILES } from "./tiles.js";

const [WIDTH, HEIGHT, SCALE] = [80, 140, 5];
const GROUND = 117;

function night(x: number, y: number): string {
  if (y >= GROUND)
    return TILES.wall_face[y < GROUND + TILE ? y - GROUND : 9 + ((y - GROUND - TILE) % 7)][x % TILE];
  const dither = (x + y) % 2 ? 1.5 : -1.5;
  const glow = "ddsgfn"[Math.floor((Math.hypot(x - 39.5, y - 96) + dither) / 11)];
  return glow ?? (grain(x, y) > 0.99 ? "u" : "k");
}

/** The cartridge's cover, 400 by 700. */
export function cover(): Picture {
  let scene = stamp(paint(WIDTH, HEIGHT, night), WICK, 16, GROUND - 48, 3);
  for (const [left, top] of [
    [2, 52],
    [62, 42],
  ])
    scene = stamp(scene, LANTERN, left, top);
  const title = GLYPHS.W.map((_, y) => Array.from("WICK", (letter) => GLYPHS[letter][y]).join("."));
  const inked = (colours: string): Picture => title.map((row, y) => row.replaceAll("#", colours[y]));
  scene = stamp(stamp(scene, inked("dddddd"), 9, 16, 3), inked("wwyyoo"), 8, 14, 3);
  return paint(WIDTH * SCALE, HEIGHT * SCALE, (x, y) => scene[Math.floor(y / SCALE)][Math.floor(x / SCALE)]);
}
