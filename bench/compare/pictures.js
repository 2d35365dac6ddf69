import { readFileSync } from "node:fs";
import { decode_png } from "../../test/support/decode_png.js";

/** How far a colour may be off, of 255, before its pixel counts as different. */
const COLOUR_TOLERANCE = 12;

function is_off(a, i, b, j) {
  for (let k = 0; k < 3; k++) if (Math.abs(a[i + k] - b[j + k]) > COLOUR_TOLERANCE) return true;
  return false;
}

/** The share of pixels, from 0 to 1, that differ between two files. */
export function difference(path, other_path) {
  const files = [readFileSync(path), readFileSync(other_path)];
  if (files[0].equals(files[1])) return 0;
  const [a, b] = files.map(decode_png);
  if (a.count !== b.count) return 1;
  let off = 0;
  for (let i = 0; i < a.count; i++) if (is_off(a.data, i * a.step, b.data, i * b.step)) off++;
  return off / a.count;
}

export function is_blank(path) {
  const { data, step, count } = decode_png(readFileSync(path));
  for (let i = 1; i < count; i++) if (is_off(data, 0, data, i * step)) return false;
  return true;
}
