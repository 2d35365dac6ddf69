import { crc32 } from "node:zlib";
import { noise } from "./files.js";

/** Little-endian fields, each `[bytes, value]`. */
export function fields(...list) {
  return Buffer.concat(
    list.map(([size, value]) => Buffer.from(BigUint64Array.of(BigInt(value)).buffer, 0, size)),
  );
}

/** A ZIP as no library would write it. An entry is `{ name, data, packed?, method?, size?, flags?, mode? }`. */
export function raw_zip(entries) {
  const [files, directory] = [[], []];
  let offset = 0;
  for (const entry of entries) {
    const [name, data] = [Buffer.from(entry.name), Buffer.from(entry.data)];
    const { packed = data, method = 0, size = data.length, flags = 0, mode = 0o100644 } = entry;
    const common = fields(
      [2, 20],
      [2, flags],
      [2, method],
      [4, 0],
      [4, crc32(data)],
      [4, packed.length],
      [4, size],
      [4, name.length],
    );
    files.push(fields([4, 0x04034b50]), common, name, packed);
    directory.push(fields([4, 0x02014b50], [2, 0x314]), common, fields([8, 0], [2, mode], [4, offset]), name);
    offset += 30 + name.length + packed.length;
  }
  const [count, listed] = [entries.length, Buffer.concat(directory)];
  const end = fields([8, 0x06054b50], [2, count], [2, count], [4, listed.length], [6, offset]);
  return Buffer.concat([...files, listed, end]);
}

const WORDS = "the of lantern cave bat flame door key stone dark water level enemy sprite tile".split(" ");
export const prose = (words, seed) =>
  Buffer.from(Array.from(noise(words, seed), (byte) => WORDS[byte % WORDS.length]).join(" "));

/** What `zips/7-zip-*.zip` hold. The large file repeats from further back than Deflate can reach. */
export const SEVEN_ZIP_FILES = {
  "/index.html": `<!doctype html><title>${"packed ".repeat(20)}</title>`,
  "/small.txt": prose(3000, 1),
  "/large.bin": Buffer.concat(Array.from({ length: 24 }, (_, i) => [noise(50_000), prose(1000, i)]).flat()),
};
