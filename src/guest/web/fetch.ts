import type { Bytes } from "../../fs/cart_fs.js";
import { abortable, next_task } from "../../platform/tasks.js";
import { SMALL_FILE } from "../../reading/reader.js";
import { stream_of } from "../../sources/chunks.js";
import { reader } from "../files.js";
import { report_error } from "../report.js";
import { bytes_of, encoding_of } from "./content.js";
import { answer, without_hash } from "./http.js";
import { define, patch_accessor, patch_constructor, patch_method } from "./patch.js";
import { ask_for, locate, type Located } from "./urls.js";

const own_urls = new WeakMap<Response, string>();

async function respond(
  request: Request,
  { url, entry }: Located,
  signal: AbortSignal | undefined,
): Promise<Response> {
  const whole =
    entry && (encoding_of(entry) || (entry.size <= SMALL_FILE && request.method === "GET"))
      ? await bytes_of(entry)
      : undefined;
  const { body, ...init } = answer(
    request.method,
    entry,
    whole?.length ?? entry?.size ?? 0,
    request.headers.get("range"),
  );
  let content: string | Bytes | ReadableStream<Bytes> | null = typeof body === "string" ? body || null : null;
  if (entry && typeof body !== "string")
    content = whole?.subarray(...body) ?? stream_of(reader.chunks(entry, ...body));
  // Aborting also fails a body that has not been read yet.
  if (signal)
    content =
      new Response(content).body?.pipeThrough(new TransformStream<Bytes, Bytes>(), { signal }) ?? null;
  const response = new Response(content, init);
  own_urls.set(response, without_hash(url));
  // A game that fetches in a loop must not keep the page from drawing.
  await next_task();
  return response;
}

export function install_fetch(): void {
  // In a worker, the browser would resolve against the blob URL that it runs from.
  patch_constructor(
    "Request",
    (construct: (...args: unknown[]) => Request, input: unknown, ...rest: unknown[]) =>
      construct(input instanceof Request ? input : (locate(String(input))?.url.href ?? input), ...rest),
  );
  patch_accessor(Response.prototype, "url", {
    get: (response: Response, url) => own_urls.get(response) ?? url,
  });
  patch_accessor(Response.prototype, "type", {
    get: (response: Response, type) => (own_urls.has(response) ? "basic" : type),
  });
  patch_method(Response.prototype, "clone", function (this: Response, native) {
    const [copy, url] = [native() as Response, own_urls.get(this)];
    if (url) own_urls.set(copy, url);
    return copy;
  });

  const native = fetch.bind(globalThis);
  define(
    globalThis,
    "fetch",
    async function fetch(input: RequestInfo | URL, init?: RequestInit): Promise<Response> {
      const located = ask_for(input instanceof Request ? input.url : String(input));
      if (!located?.is_own) return native(input, init);
      const request = new Request(input, init);
      const signal = init?.signal || input instanceof Request ? request.signal : undefined;
      const responding = respond(request, located, signal).catch((cause: unknown) => {
        report_error(cause);
        throw new TypeError("Failed to fetch", { cause });
      });
      return abortable(responding, signal);
    },
  );
}
