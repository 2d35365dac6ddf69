// Apart from the codecs, so that a page that only reads does not load it.
import type { Codec } from "./codec.js";

export class Output {
  bytes = new Uint8Array(256);
  view = new DataView(this.bytes.buffer);
  length = 0;

  /** Makes room for `length` bytes, and gives where they start. It may replace `bytes` and `view`. */
  claim(length: number): number {
    if (this.length + length > this.bytes.length) {
      const larger = new Uint8Array(2 * (this.length + length));
      larger.set(this.bytes);
      [this.bytes, this.view] = [larger, new DataView(larger.buffer)];
    }
    return (this.length += length) - length;
  }
}

export function encode<T>(codec: Codec<T>, value: T): Uint8Array<ArrayBuffer> {
  const output = new Output();
  codec.write(output, value);
  return output.bytes.slice(0, output.length);
}
