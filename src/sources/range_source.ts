import type { Bytes } from "../fs/cart_fs.js";
import { CartError } from "../fs/errors.js";
import { join_bytes } from "./chunks.js";
import { crc32 } from "./crc32.js";
import type { HttpClient } from "./http_client.js";
import {
  content_range,
  download,
  is_encoded,
  range_request,
  read_at_most,
  read_whole,
  strong_etag,
  type Report,
} from "./http_responses.js";
import { blob_source } from "./local_sources.js";
import type { OwnSource } from "./source.js";

/** A range that was read while opening. Together they hold the index, and so every file's checksum. */
interface Witness {
  offset: number;
  length: number;
  crc: number;
}

/** A file on a server that has answered a first range, `head`, with `first`. */
export function range_source(
  client: HttpClient,
  size: number,
  first: Response,
  head: Bytes,
  report: Report,
): OwnSource {
  const etag = strong_etag(first);
  const witnesses: Witness[] = [];
  let modified = first.headers.get("last-modified");
  let redated = false;
  let opening = true;
  let whole: Promise<OwnSource> | undefined;
  let blob: Blob | undefined;
  let doubting: Promise<void> | undefined;

  const changed = (): CartError =>
    new CartError("changed", `${client.name} was replaced on the server while it was open. Open it again.`);

  function witness(offset: number, bytes: Bytes): void {
    witnesses.push({ offset, length: bytes.length, crc: crc32(bytes) });
    report({
      loaded: Math.min(
        size,
        witnesses.reduce((sum, { length }) => sum + length, 0),
      ),
      total: size,
    });
  }

  async function check_witnesses(read: OwnSource["read"]): Promise<void> {
    for (const { offset, length, crc } of witnesses) {
      if (crc32(await read(offset, length)) !== crc) throw changed();
    }
  }

  /** The server has stopped serving ranges: every read shares one download. */
  function use_whole(get: () => Promise<Blob>): Promise<OwnSource> {
    return (whole ??= (async () => {
      try {
        const source = blob_source(await get());
        if (source.size !== size) throw changed();
        await check_witnesses(source.read);
        blob = source.blob;
        return source;
      } catch (error) {
        whole = undefined;
        throw error;
      }
    })());
  }

  async function fetch_range(offset: number, length: number): Promise<Bytes> {
    const bytes = whole
      ? undefined
      : await client.request(range_request(offset, length), async (response, body) => {
          const { status, headers } = response;
          if (status === 416) throw changed();
          if (!response.ok) throw client.failure(`the server answered ${status}`);
          if (status === 200 && !whole) await use_whole(() => read_whole(response, body));
          if (status === 200 || is_encoded(response)) return undefined;
          const { start = offset, total = size } = content_range(response);
          if (total !== size || (etag && (strong_etag(response) ?? etag) !== etag)) throw changed();
          redated ||= !etag && modified !== headers.get("last-modified");
          modified = headers.get("last-modified");
          const bytes = start === offset ? await read_at_most(body, length) : undefined;
          // Some servers cap a range's length; a download then settles whether the file has shrunk.
          return bytes?.length === length ? bytes : undefined;
        });
    if (bytes) return bytes;
    const source = await use_whole(() => download(client)).catch((error: unknown) => {
      throw error instanceof CartError ? error : client.failure(error);
    });
    return source.read(offset, length);
  }

  // Mirrors disagree about dates and CORS hides tags, so only the bytes themselves settle a doubt.
  const doubt = (): Promise<void> =>
    (doubting ??= check_witnesses(fetch_range)
      .then(() => void (redated = false))
      .finally(() => (doubting = undefined)));

  async function read(offset: number, length: number): Promise<Bytes> {
    const known = head.slice(offset, offset + length);
    if (known.length === length) return known;
    const rest = await fetch_range(offset + known.length, length - known.length);
    if (redated) await doubt();
    if (opening) witness(offset + known.length, rest);
    return known.length ? join_bytes([known, rest]) : rest;
  }

  witness(0, head);
  return {
    size,
    unstable: !etag,
    get blob() {
      return blob;
    },
    read,
    doubt,
    opened: () => (opening = false),
    close: () => client.close(),
  };
}
