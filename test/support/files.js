import { createCipheriv, createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { zipSync } from "fflate";

export const fixture_path = (name) => fileURLToPath(new URL(`../fixtures/${name}`, import.meta.url));
export const fixture = (name) => readFileSync(fixture_path(name));
export const sha256 = (bytes) => createHash("sha256").update(bytes).digest("hex");

/** The folder of files that may not be copied into the project; tests of them are skipped without it. */
export const CORPUS = process.env.CART_FS_CORPUS && resolve(process.env.CART_FS_CORPUS);

/** Incompressible bytes, the same for the same seed. */
export function noise(length, seed = 0) {
  const key = createHash("md5").update(String(seed)).digest();
  return new Uint8Array(createCipheriv("aes-128-ctr", key, key).update(Buffer.alloc(length)));
}

/** A ZIP of `{ path: text or bytes }`, written by fflate. Level 0 stores. */
export function zip_of(files, level = 6) {
  const entries = Object.entries(files).map(([path, content]) => [
    path.replace(/^\//, ""),
    Buffer.from(content),
  ]);
  return zipSync(Object.fromEntries(entries), { level });
}
