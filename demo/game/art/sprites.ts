import { drawing, paint, png_of, sheet, stamp, type Picture } from "./picture.js";

const SIZE = 16;
const COLUMNS = 4;

/** The hero. */
export const WICK = drawing(`
  ........r.......
  .......rr.......
  .......ror......
  ......roor..r...
  ...r.rooor.rr...
  ...rrooyoorror..
  ..rrooyyyoooor..
  ..rooyyyyyyoor..
  ..royyywwyyyor..
  ..royykwwkyyor..
  ..royykwwkyyor..
  ..rooowwwwooor..
  ..rooywddwyoor..
  ...rooyyyyoor...
  ....rroooorr....
  ......rrrr......`);

/** A lantern that burns. */
export const LANTERN = drawing(`
  .......uu.......
  ......u..u......
  .......uu.......
  .....tuuuut.....
  ...ttuuuuuutt...
  ...kkkkkkkkkk...
  ....toyyyyot....
  ....tyyywyyt....
  ....tyywwyyt....
  ....tyywwwyt....
  ....tyywwwyt....
  ....toyyryot....
  ...tuuuuuuuut...
  ...stttttttts...
  ....kk....kk....
  ................`);

const HEART = drawing(`
  .rr.rr.
  rwrrrrr
  rrrrrrr
  .rrrrd.
  ..rrd..
  ...d...`);

/** Bends the upper rows sideways, as a draught would. */
function lean(picture: Picture, by: number): Picture {
  return paint(SIZE, SIZE, (x, y) => picture[y][x - Math.round((by * Math.max(0, 7 - y)) / 7)] ?? ".");
}

function recolour(picture: Picture, colours: Record<string, string>): Picture {
  return paint(SIZE, SIZE, (x, y) => colours[picture[y][x]] ?? picture[y][x]);
}

const ANIMATIONS: Record<string, Picture[]> = {
  wick: [0, 1, 2, -1].map((by) => lean(WICK, by)),
  lantern_lit: [LANTERN, recolour(LANTERN, { o: "y" }), recolour(LANTERN, { w: "y", y: "o" }), LANTERN],
  lantern: [recolour(LANTERN, { o: "k", y: "n", w: "n", r: "u" })],
  smoke: [0, 2].map((by) => lean(recolour(WICK, { r: "s", o: "t", y: "u", w: "u", d: "k" }), by)),
  heart: [
    stamp(
      paint(SIZE, SIZE, () => "."),
      HEART,
      4,
      5,
    ),
  ],
};

/** The sprite sheet, and its atlas in TexturePacker's format. */
export function sprite_files(): Record<string, string | Uint8Array> {
  const animations = Object.entries(ANIMATIONS).map(
    ([name, pictures]) => [name, pictures.map((_, index) => `${name}_${index}`)] as const,
  );
  const frames = animations
    .flatMap(([, names]) => names)
    .map((filename, index) => ({
      filename,
      frame: { x: (index % COLUMNS) * SIZE, y: Math.floor(index / COLUMNS) * SIZE, w: SIZE, h: SIZE },
      duration: 140,
    }));
  const atlas = { frames, animations: Object.fromEntries(animations), meta: { image: "sprites.png" } };
  return {
    "sprites/sprites.png": png_of(sheet(Object.values(ANIMATIONS).flat(), COLUMNS)),
    "sprites/sprites.json": JSON.stringify(atlas, null, 2),
  };
}
