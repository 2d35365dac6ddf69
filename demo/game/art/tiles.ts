import { grain, paint, png_of, sheet, type Picture } from "./picture.js";

/** A tile's side, in pixels. */
export const TILE = 16;
const COLUMNS = 4;

function floor(seed: number): Picture {
  return paint(TILE, TILE, (x, y) => (x === 15 || y === 15 ? "n" : grain(x + seed, y) > 0.93 ? "g" : "f"));
}

/** A wall from above; `face` adds the bricks of its front. */
function wall(face: boolean): Picture {
  return paint(TILE, TILE, (x, y) => {
    if (face && y > 8) return y === 15 ? "k" : y === 12 || (x + (y > 12 ? 4 : 0)) % 8 === 7 ? "n" : "s";
    if (x === 15 || y === 15) return "s";
    return y === 0 || x === 0 || grain(x, y + 5) > 0.96 ? "u" : "t";
  });
}

/** Under 1 inside a square with round corners. */
function roundness(x: number, y: number): number {
  return ((x - 7.5) / 7.6) ** 4 + ((y - 7.5) / 7.2) ** 4;
}

function water(phase: number): Picture {
  const ground = floor(0);
  return paint(TILE, TILE, (x, y) => {
    if (roundness(x, y) > 1) return ground[y][x];
    if (roundness(x, y - 2) > 1) return "a";
    return y % 4 === 1 && (x + y + phase * 2) % 8 < 3 ? "c" : "b";
  });
}

function moss(): Picture {
  const ground = floor(0);
  return paint(TILE, TILE, (x, y) => {
    if (roundness(x, y) + grain(x, y) * 0.6 > 1.1) return ground[y][x];
    return grain(x, y + 9) > 0.84 ? "l" : grain(x, y + 8) > 0.84 || y > 12 ? "e" : "m";
  });
}

/** The tiles, in the order of their ids. */
export const TILES = {
  floor: floor(0),
  worn_floor: floor(20),
  wall: wall(false),
  wall_face: wall(true),
  water: water(0),
  water_1: water(1),
  water_2: water(2),
  water_3: water(3),
  moss: moss(),
};

/** A tile's id within the tileset. */
export function tile_id(name: keyof typeof TILES): number {
  return Object.keys(TILES).indexOf(name);
}

/** The tiles' image, and their tileset in Tiled's format. A tile's `type` tells the game what it does. */
export function tile_files(): Record<string, string | Uint8Array> {
  const image = sheet(Object.values(TILES), COLUMNS);
  const ripples = [0, 1, 2, 3].map((phase) => ({ tileid: tile_id("water") + phase, duration: 220 }));
  const tileset = {
    type: "tileset",
    name: "cellar",
    image: "cellar.png",
    imagewidth: image[0].length,
    imageheight: image.length,
    tilewidth: TILE,
    tileheight: TILE,
    tilecount: (COLUMNS * image.length) / TILE,
    columns: COLUMNS,
    tiles: [
      { id: tile_id("wall"), type: "wall" },
      { id: tile_id("wall_face"), type: "wall" },
      { id: tile_id("water"), type: "water", animation: ripples },
      { id: tile_id("moss"), type: "moss" },
    ],
  };
  return { "rooms/cellar.png": png_of(image), "rooms/cellar.tsj": JSON.stringify(tileset, null, 2) };
}
