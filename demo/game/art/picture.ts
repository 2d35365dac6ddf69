import { createHash } from "node:crypto";
import { crc32, deflateSync } from "node:zlib";

/** Every colour of the game, by the letter that stands for it in a drawing. A dot is transparent. */
const PALETTE: Record<string, number> = {
  k: 0x14101f,
  n: 0x241d3a,
  f: 0x332a4d,
  g: 0x3d3359,
  s: 0x574a7d,
  t: 0x7b6ca6,
  u: 0xa396c9,
  d: 0x8c2f39,
  r: 0xe5482e,
  o: 0xff9230,
  y: 0xffd45c,
  w: 0xfff6dc,
  a: 0x1f4f96,
  b: 0x2f86d6,
  c: 0x9be0f5,
  e: 0x22604a,
  m: 0x3f9b5a,
  l: 0x93d66b,
};

/** Rows of palette letters. */
export type Picture = string[];

/** A picture from indented lines of text. */
export function drawing(text: string): Picture {
  return text.trim().split(/\s+/);
}

/** A picture from a function of each pixel. */
export function paint(width: number, height: number, colour: (x: number, y: number) => string): Picture {
  return Array.from({ length: height }, (_, y) =>
    Array.from({ length: width }, (_, x) => colour(x, y)).join(""),
  );
}

/** `top`, enlarged `scale` times, over `base`. */
export function stamp(base: Picture, top: Picture, left: number, upper: number, scale = 1): Picture {
  return paint(base[0].length, base.length, (x, y) => {
    const colour = top[Math.floor((y - upper) / scale)]?.[Math.floor((x - left) / scale)] ?? ".";
    return colour === "." ? base[y][x] : colour;
  });
}

/** Pictures of one size, in a grid. */
export function sheet(pictures: Picture[], columns: number): Picture {
  const [width, height] = [pictures[0][0].length, pictures[0].length];
  return paint(width * columns, height * Math.ceil(pictures.length / columns), (x, y) => {
    const picture = pictures[Math.floor(y / height) * columns + Math.floor(x / width)];
    return picture?.[y % height][x % width] ?? ".";
  });
}

/** A number from 0 to 1 that looks random, and is the same in every build. */
export function grain(x: number, y: number): number {
  return createHash("sha256").update(`${x},${y}`).digest().readUInt32BE() / 2 ** 32;
}

function png_chunk(type: string, data: Uint8Array): Buffer {
  const chunk = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)]);
  chunk.writeUInt32BE(data.length);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
  return chunk;
}

/** An 8-bit indexed PNG. */
export function png_of(picture: Picture): Uint8Array {
  const letters = [".", ...Object.keys(PALETTE)];
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, 3, 0, 0, 0]);
  header.writeUInt32BE(picture[0].length, 0);
  header.writeUInt32BE(picture.length, 4);
  const colours = [0, ...Object.values(PALETTE)].flatMap((rgb) => [rgb >> 16, rgb >> 8, rgb]);
  const rows = picture.flatMap((row) => [0, ...Array.from(row, (letter) => letters.indexOf(letter))]);
  return Buffer.concat([
    Buffer.from("\x89PNG\r\n\x1a\n", "latin1"),
    png_chunk("IHDR", header),
    png_chunk("PLTE", Buffer.from(colours)),
    png_chunk("tRNS", Buffer.alloc(1)),
    png_chunk("IDAT", deflateSync(Buffer.from(rows))),
    png_chunk("IEND", Buffer.alloc(0)),
  ]);
}
