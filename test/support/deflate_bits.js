// Deflate written bit by bit, for what no compressor can be asked to write.
import { noise } from "./files.js";

/** Zeros and ones, in the order in which they are read. */
export const from_bits = (bits) =>
  Buffer.from(bits.match(/.{1,8}/g).map((byte) => parseInt([...byte].reverse().join(""), 2)));

const field = (value, width) => Array.from({ length: width }, (_, i) => (value >> i) & 1).join("");
const range = (start, end) => Array.from({ length: end - start }, (_, i) => start + i);

/** Gives 16 symbols a code of each length from 1 to 15, and 15 again. `turn` decides which gets which. */
function lopsided_codes(symbols, turn) {
  const lengths = symbols.map((_, i) => Math.min(((i + turn) % 16) + 1, 15));
  return new Map(
    symbols.map((symbol, i) => {
      const is_last = lengths[i] === 15 && lengths.indexOf(15) < i;
      return [symbol, "1".repeat(lengths[i] - 1) + (is_last ? "1" : "0")];
    }),
  );
}

/** A block in which each long length meets each far distance. */
function lopsided_block(turn) {
  const lengths = lopsided_codes([97, 98, 256, ...range(273, 286)], turn);
  const distances = lopsided_codes(range(14, 30), 3 * turn);
  const bits = ["0", field(2, 2), field(286 - 257, 5), field(30 - 1, 5), field(19 - 4, 4)];
  // The code lengths are themselves coded: none as a repeat, and each as its own four bits.
  bits.push(field(0, 3).repeat(3), field(4, 3).repeat(16));
  const head = [
    ...range(0, 286).map((symbol) => lengths.get(symbol)),
    ...range(0, 30).map((symbol) => distances.get(symbol)),
  ];
  bits.push(...head.map((code = "") => code.length.toString(2).padStart(4, "0")));
  for (const length of range(273, 286)) {
    for (const distance of range(14, 30)) {
      const extra = Buffer.from(noise(4, `${turn} ${length} ${distance}`)).readInt32LE();
      bits.push(lengths.get(length), field(extra, length === 285 ? 0 : (length - 261) >> 2));
      bits.push(distances.get(distance), field(extra >> 8, (distance - 2) >> 1));
      if (extra < 0) bits.push(lengths.get(97));
    }
  }
  return bits.join("") + lengths.get(256);
}

/** Codes of every length, with all the extra bits that they can have, after 32 KiB for them to refer to. */
export function every_code_length() {
  const stored_head = from_bits(`00000000${field(2 ** 15, 16)}${field(~(2 ** 15), 16)}`);
  const empty_final_block = "1100000000";
  const blocks = from_bits(range(0, 16).map(lopsided_block).join("") + empty_final_block);
  return Buffer.concat([stored_head, noise(2 ** 15), blocks]);
}
