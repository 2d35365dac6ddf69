import type { Bytes } from "../fs/cart_fs.js";
import { CartError } from "../fs/errors.js";
import type { HttpClient } from "./http_client.js";
import {
  content_length,
  content_range,
  download,
  is_encoded,
  range_request,
  read_at_most,
  read_whole,
  type Report,
} from "./http_responses.js";
import { blob_source } from "./local_sources.js";
import { range_source } from "./range_source.js";
import type { OwnSource } from "./source.js";

interface Head {
  response: Response;
  bytes: Bytes;
}

/**
 * Asks for the first `head_size` bytes, and learns from the answer whether the server's ranges can be
 * trusted. Whenever they cannot, the file is downloaded whole.
 */
export async function open_url(client: HttpClient, head_size: number, report: Report): Promise<OwnSource> {
  const head = await read_head(client, head_size, report);
  if (head instanceof Blob) return blob_source(head);
  const size = head && (content_range(head.response).total ?? (await hidden_size(client, head, head_size)));
  if (!head || size === undefined || head.bytes.length !== Math.min(size, head_size)) {
    return blob_source(await download(client, report));
  }
  if (size <= head_size) return blob_source(new Blob([head.bytes]));
  return range_source(client, size, head.response, head.bytes, report);
}

function read_head(client: HttpClient, length: number, report: Report): Promise<Head | Blob | undefined> {
  let attempts = 0;
  return client
    .request<Head | Blob | undefined>(range_request(0, length), async (response, body) => {
      attempts++;
      if (response.status === 200) return read_whole(response, body, report);
      if (response.status !== 206 || is_encoded(response) || content_range(response).start) return undefined;
      // A slice of a gzipped body does not decode, and CORS can hide that it is one.
      const bytes = await read_at_most(body, length).catch((error: unknown) => {
        if (attempts === 1) throw error;
      });
      return bytes && bytes.length === (content_length(response) ?? bytes.length)
        ? { response, bytes }
        : undefined;
    })
    .catch((error: unknown) => {
      // Some servers and browsers fail only when a range is asked for.
      if (error instanceof CartError && error.cause instanceof TypeError) return undefined;
      throw error;
    });
}

/** The size where CORS hides `Content-Range`. `HEAD` may lie, so a range across its end has to agree. */
async function hidden_size(client: HttpClient, head: Head, head_size: number): Promise<number | undefined> {
  if (head.bytes.length < head_size) return content_length(head.response);
  try {
    const size = await client.request(
      { method: "HEAD", cache: "no-store" },
      async (response) => content_length(response),
      [],
    );
    if (!size || size < head_size) return undefined;
    const last = await client.request(range_request(size - 1, 2), async (response, body) =>
      response.status === 206 ? read_at_most(body, 2) : undefined,
    );
    return last?.length === 1 ? size : undefined;
  } catch {
    return undefined;
  }
}
