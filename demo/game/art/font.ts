import { paint, png_of, sheet, type Picture } from "./picture.js";

const CELL = 8;
const COLUMNS = 15;

const STRIPS = {
  ABCDEFGHIJKLM: `
    .###. ####. .#### ####. ##### ##### .#### #...# ### ....# #...# #.... #...#
    #...# #...# #.... #...# #.... #.... #.... #...# .#. ....# #..#. #.... ##.##
    #...# ####. #.... #...# ####. #.... #.... ##### .#. ....# ###.. #.... #.#.#
    ##### #...# #.... #...# #.... ####. #..## #...# .#. ....# #..#. #.... #...#
    #...# #...# #.... #...# #.... #.... #...# #...# .#. #...# #...# #.... #...#
    #...# ####. .#### ####. ##### #.... .#### #...# ### .###. #...# ##### #...#`,
  NOPQRSTUVWXYZ: `
    #...# .###. ####. .###. ####. .#### ##### #...# #...# #...# #...# #...# #####
    ##..# #...# #...# #...# #...# #.... ..#.. #...# #...# #...# .#.#. #...# ...#.
    #.#.# #...# #...# #...# #...# .###. ..#.. #...# #...# #...# ..#.. .#.#. ..#..
    #..## #...# ####. #.#.# ####. ....# ..#.. #...# #...# #.#.# .#.#. ..#.. .#...
    #...# #...# #.... #..#. #..#. ....# ..#.. #...# .#.#. ##.## #...# ..#.. #....
    #...# .###. #.... .##.# #...# ####. ..#.. .###. ..#.. #...# #...# ..#.. #####`,
  "0123456789.,!?:/+ ": `
    .##. .#. ###. ###. #..# #### .##. #### .##. .##. . .. # ###. . ..# ... ..
    #..# ##. ...# ...# #..# #... #... ...# #..# #..# . .. # ...# # ..# ... ..
    #.## .#. ..#. .##. #..# ###. ###. ..#. .##. #..# . .. # ..#. . .#. .#. ..
    ##.# .#. .#.. ...# #### ...# #..# .#.. #..# .### . .. # .#.. . .#. ### ..
    #..# .#. #... ...# ...# ...# #..# .#.. #..# ...# . .# . .... # #.. .#. ..
    .##. ### #### ###. ...# ###. .##. .#.. .##. .##. # #. # .#.. . #.. ... ..`,
};

/** Each character's shape, in `#` and dots. */
export const GLYPHS: Record<string, Picture> = Object.fromEntries(
  Object.entries(STRIPS).flatMap(([characters, strip]) => {
    const rows = strip.trim().split(/\n */);
    return Array.from(characters, (character, index) => [
      character,
      rows.map((row) => row.split(" ")[index]),
    ]);
  }),
);

/** The font's page, and its description in BMFont's text format. Small letters are drawn as capitals. */
export function font_files(): Record<string, string | Uint8Array> {
  const cells = Object.values(GLYPHS).map((glyph) =>
    paint(CELL, CELL, (x, y) => (glyph[y]?.[x] === "#" ? "w" : glyph[y - 1]?.[x] === "#" ? "k" : ".")),
  );
  const chars = Object.entries(GLYPHS).flatMap(([character, [{ length }]], index) => {
    const place = `x=${(index % COLUMNS) * CELL} y=${Math.floor(index / COLUMNS) * CELL}`;
    return [...new Set([character, character.toLowerCase()])].map(
      (form) =>
        `char id=${form.charCodeAt(0)} ${place} width=${length} height=7 xoffset=0 yoffset=0 xadvance=${length + 1} page=0`,
    );
  });
  const lines = [
    `info face="Wick" size=6`,
    `common lineHeight=10 base=6 pages=1`,
    `page id=0 file="wick.png"`,
    `chars count=${chars.length}`,
    ...chars,
  ];
  return { "fonts/wick.png": png_of(sheet(cells, COLUMNS)), "fonts/wick.fnt": lines.join("\n") };
}
