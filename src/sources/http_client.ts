import type { Bytes } from "../fs/cart_fs.js";
import { CartError, message_of, quote } from "../fs/errors.js";
import { abortable, type limiter } from "../platform/tasks.js";
import { chunks_of } from "./chunks.js";

export interface HttpOptions {
  /** Makes every request in place of the global `fetch`, for instance to add credentials. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
  /** Milliseconds without a byte before a request is given up and tried again. Default 15,000. */
  timeout?: number;
}

/** Reads a response. Throwing anything but a `CartError` asks for another attempt. */
export type Consumer<T> = (response: Response, body: AsyncGenerator<Bytes>) => Promise<T>;

const PAUSES_BEFORE_RETRY = [200, 1000];
export const REQUESTS_AT_ONCE = 6;
const PASSING_STATUSES = [408, 425, 429, 500, 502, 503, 504];

/** Requests for one URL: bounded in number, retried, and timed out when they stall. */
export class HttpClient {
  /** For messages, without a query that may hold a secret. */
  readonly name: string;
  readonly #url: string;
  readonly #options: HttpOptions;
  readonly #closing = new AbortController();

  /** The parts of one cartridge share their turns, or a request could time out in the browser's own queue. */
  constructor(
    url: string,
    options: HttpOptions,
    readonly in_turn: ReturnType<typeof limiter>,
  ) {
    this.name = quote(url.replace(/[?#].*/s, ""));
    this.#url = url;
    this.#options = options;
  }

  request<T>(init: RequestInit, consume: Consumer<T>, pauses = PAUSES_BEFORE_RETRY): Promise<T> {
    const { signal } = this.#closing;
    return this.in_turn(async () => {
      for (let attempt = 0; ; attempt++) {
        try {
          signal.throwIfAborted();
          return await this.#attempt(init, consume);
        } catch (cause) {
          signal.throwIfAborted();
          if (cause instanceof CartError) throw cause;
          if (attempt === pauses.length) throw this.failure(cause);
          await new Promise((resolve) => setTimeout(resolve, pauses[attempt]));
        }
      }
    });
  }

  failure(cause: unknown): CartError {
    const advice =
      cause instanceof TypeError ? " Check the connection, and that the server allows CORS." : "";
    return new CartError("network", `${this.name} could not be downloaded: ${message_of(cause)}.${advice}`, {
      cause,
    });
  }

  close(): void {
    this.#closing.abort(new CartError("closed", `${this.name} was closed.`));
  }

  async #attempt<T>(init: RequestInit, consume: Consumer<T>): Promise<T> {
    const { fetch = globalThis.fetch, timeout = 15_000 } = this.#options;
    const attempt = new AbortController();
    const { signal } = attempt;
    const stop = (): void => attempt.abort(new Error(`the server sent nothing for ${timeout / 1000} s`));
    let timer = setTimeout(stop, timeout);
    async function* watched(body: Response["body"]): AsyncGenerator<Bytes> {
      for await (const chunk of body ? chunks_of(body, signal) : []) {
        clearTimeout(timer);
        timer = setTimeout(stop, timeout);
        yield chunk;
      }
    }
    this.#closing.signal.addEventListener("abort", stop);
    try {
      // A caller's `fetch` may drop the signal.
      const response = await abortable(fetch(this.#url, { ...init, signal }), signal);
      if (PASSING_STATUSES.includes(response.status))
        throw new Error(`the server answered ${response.status}`);
      return await abortable(consume(response, watched(response.body)), signal);
    } finally {
      clearTimeout(timer);
      this.#closing.signal.removeEventListener("abort", stop);
      attempt.abort();
    }
  }
}
