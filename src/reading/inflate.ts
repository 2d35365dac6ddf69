import { inflateSync } from "fflate";
import type { Bytes } from "../fs/cart_fs.js";
import { chunks_of, stream_of } from "../sources/chunks.js";

/** No deflate stream grows by more than this. */
export const LARGEST_RATIO = 1032;

const scratch = /* @__PURE__ */ new Uint8Array(2 ** 16);

/** `undefined` unless the data inflates to exactly `size` bytes. */
export function inflate_now(data: Uint8Array, size: number): Bytes | undefined {
  if (!data.length) return size ? undefined : new Uint8Array();
  try {
    // fflate drops what does not fit, so one spare byte shows an understated size.
    const inflated = inflateSync(data, {
      out: size < scratch.length ? scratch.subarray(0, size + 1) : new Uint8Array(size + 1),
    });
    return inflated.length === size ? inflated.slice() : undefined;
  } catch {
    return undefined;
  }
}

/** The platform's inflater, fed in sips so that a bomb never yields more than 32 MiB at a time. */
export function inflate_chunks(chunks: AsyncIterable<Bytes>): AsyncGenerator<Bytes> {
  async function* sips(): AsyncGenerator<Bytes> {
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += 2 ** 15) yield chunk.subarray(at, at + 2 ** 15);
    }
  }
  const { readable, writable } = new DecompressionStream("deflate-raw");
  stream_of(sips())
    .pipeTo(writable)
    .catch(() => {});
  return chunks_of(readable);
}
