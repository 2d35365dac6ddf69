import type { OpenOptions, Source } from "./sdk.js";

const HEAD_SIZE = 2 ** 16;
/** A file that costs no more than a picture would may come whole. */
const LARGEST_WHOLE = 2 ** 18;

/**
 * A file on a server, of which only the ranges that are read are fetched. Where `open_cartridge` would download it
 * all, as from a server without ranges, this fails.
 */
export async function sparse_source(url: string, options: OpenOptions): Promise<Source | Blob> {
  const { fetch = globalThis.fetch } = options;
  const refusal = new AbortController();
  const signal = AbortSignal.any([refusal.signal, options.signal ?? refusal.signal]);
  const address = new URL(url, document.baseURI).href;
  const get = (offset: number, length: number): Promise<Response> =>
    fetch(address, {
      headers: { Range: `bytes=${offset}-${offset + length - 1}` },
      cache: "no-store",
      signal,
    });
  const length_of = ({ headers }: Response): number => Number(headers.get("content-length") ?? NaN);

  async function bytes_of(response: Response): Promise<Uint8Array<ArrayBuffer>> {
    if (response.status === 206) return new Uint8Array(await response.arrayBuffer());
    // Firefox may go on downloading a body that is only cancelled.
    refusal.abort();
    throw new Error(`The server answered ${response.status}.`);
  }

  const first = await get(0, HEAD_SIZE);
  if (first.status === 200 && length_of(first) <= LARGEST_WHOLE) return first.blob();
  const head = await bytes_of(first);
  if (head.length < HEAD_SIZE) return new Blob([head]);
  // CORS may hide the range.
  const size =
    Number(first.headers.get("content-range")?.split("/")[1]) ||
    length_of(await fetch(address, { method: "HEAD", signal }));
  return {
    size,
    read: async (offset, length) =>
      offset + length <= head.length
        ? head.slice(offset, offset + length)
        : bytes_of(await get(offset, length)),
  };
}
