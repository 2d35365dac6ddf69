const STEP = 16;
let tables: Int32Array | undefined;

/** Table n holds what a byte adds to the sum when n more follow it. */
function make_tables(): Int32Array {
  const table = new Int32Array(STEP * 256);
  for (let byte = 0; byte < 256; byte++) {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
    table[byte] = crc;
  }
  for (let i = 256; i < table.length; i++) table[i] = (table[i - 256] >>> 8) ^ table[table[i - 256] & 255];
  return table;
}

/** A function of its own, since V8 drops a loop's fast code on reaching lines after it that have not yet run. */
function sum_steps(table: Int32Array, view: DataView, end: number, crc: number): number {
  for (let at = 0; at < end; at = (at + STEP) | 0) {
    const a = view.getInt32(at, true) ^ crc;
    const b = view.getInt32((at + 4) | 0, true);
    const c = view.getInt32((at + 8) | 0, true);
    const d = view.getInt32((at + 12) | 0, true);
    // prettier-ignore
    crc =
      table[0x300 | (d & 255)] ^ table[0x200 | ((d >> 8) & 255)] ^ table[0x100 | ((d >> 16) & 255)] ^ table[d >>> 24] ^
      table[0x700 | (c & 255)] ^ table[0x600 | ((c >> 8) & 255)] ^ table[0x500 | ((c >> 16) & 255)] ^ table[0x400 | (c >>> 24)] ^
      table[0xb00 | (b & 255)] ^ table[0xa00 | ((b >> 8) & 255)] ^ table[0x900 | ((b >> 16) & 255)] ^ table[0x800 | (b >>> 24)] ^
      table[0xf00 | (a & 255)] ^ table[0xe00 | ((a >> 8) & 255)] ^ table[0xd00 | ((a >> 16) & 255)] ^ table[0xc00 | (a >>> 24)];
  }
  return crc;
}

/** ZIP's checksum; fflate does not export its own. `previous` continues a sum. */
export function crc32(bytes: Uint8Array, previous = 0): number {
  const table = (tables ??= make_tables());
  const end = bytes.length - (bytes.length % STEP);
  let crc = ~previous;
  // In pieces, so that positions stay within 32 bits.
  for (let at = 0; at < end; at += 2 ** 30) {
    const length = Math.min(end - at, 2 ** 30);
    crc = sum_steps(table, new DataView(bytes.buffer, bytes.byteOffset + at, length), length, crc);
  }
  for (let at = end; at < bytes.length; at++) crc = (crc >>> 8) ^ table[(crc ^ bytes[at]) & 255];
  return ~crc >>> 0;
}
