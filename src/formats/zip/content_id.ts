import type { StoredFile } from "../contents.js";

/**
 * An id from the files' names, sizes and checksums, whatever their order, dates or compression.
 * Saves are stored under it, so it must never change. It need not resist forgery: a cartridge can claim any id.
 */
export function content_id(files: readonly StoredFile[]): string {
  const multipliers = [0x9e3779b1, 0x85ebca77, 0xc2b2ae3d];
  const sums = new Uint32Array(multipliers.length);
  for (const { path, size, checksum } of files) {
    const line = `${checksum as number} ${size} ${path}`;
    multipliers.forEach((multiplier, lane) => {
      let hash = multiplier;
      for (let i = 0; i < line.length; i++) {
        hash = Math.imul(hash ^ line.charCodeAt(i), multiplier);
        hash ^= hash >>> 15;
      }
      sums[lane] += hash;
    });
  }
  return `zip/${Array.from(sums, (sum) => sum.toString(16).padStart(8, "0")).join("")}`;
}
