// A real request for a blob URL gives real events and response types; only the status line and headers are ours.
import { CartError, quote } from "../../../fs/errors.js";
import { download_all, type GuestEntry } from "../../files.js";
import { report_error } from "../../report.js";
import { blob_now, blob_of } from "../../web/content.js";
import { answer, without_hash, type Answer } from "../../web/http.js";
import { patch_accessor, patch_method } from "../../web/patch.js";
import { ask_for, type Located } from "../../web/urls.js";
import { attempt, Pending } from "../../web/waiting.js";

interface Exchange extends Located {
  method: string;
  is_async: boolean;
  range: string | null;
  /** Opened as far as the game can tell, but not really. */
  is_put_off: boolean;
  /** Sent, with its file yet to arrive. */
  is_waiting?: boolean;
  answer?: Answer;
}

const exchanges = new WeakMap<XMLHttpRequest, Exchange>();
const { open, send } = XMLHttpRequest.prototype;

/** Opening an open request again fires no event. */
function really_send(request: XMLHttpRequest, exchange: Exchange, url: string): void {
  exchange.is_put_off = false;
  open.call(request, "GET", url, exchange.is_async);
  send.call(request);
}

function deliver(request: XMLHttpRequest, exchange: Exchange, file = new Blob()): void {
  exchange.answer = answer(exchange.method, exchange.entry, file.size, exchange.range);
  const { body, headers } = exchange.answer;
  const type = headers["content-type"];
  const url = URL.createObjectURL(
    typeof body === "string" ? new Blob([body], { type }) : file.slice(...body, type),
  );
  if (exchange.is_async) request.addEventListener("loadend", () => URL.revokeObjectURL(url), { once: true });
  really_send(request, exchange, url);
  if (!exchange.is_async) URL.revokeObjectURL(url);
}

function blob_without_waiting(entry: GuestEntry): Blob {
  const blob = attempt(() => blob_now(entry), false);
  if (!(blob instanceof Pending)) return blob;
  download_all().catch(report_error);
  throw new CartError(
    "network",
    `${quote(entry.path)} was asked for synchronously before it had arrived. Mount the game with download: true.`,
  );
}

export function install_xhr(): void {
  const { prototype } = XMLHttpRequest;
  // Status 0 means that there is no answer yet, or that the request failed.
  const status = Object.getOwnPropertyDescriptor(prototype, "status")?.get;
  const answer_of = (request: XMLHttpRequest): Answer | undefined =>
    status?.call(request) ? exchanges.get(request)?.answer : undefined;

  patch_method(
    prototype,
    "open",
    function (this: XMLHttpRequest, native, method: string, url: unknown, ...rest: unknown[]) {
      const located = ask_for(String(url));
      exchanges.delete(this);
      if (!located?.is_own) return native(method, located?.url.href ?? url, ...rest);
      // In Firefox's workers, a request that is opened twice is never sent.
      const is_put_off = !globalThis.document;
      if (is_put_off) this.abort();
      const is_async = !rest.length || !!rest[0];
      exchanges.set(this, { ...located, method: method.toUpperCase(), is_async, is_put_off, range: null });
      if (!is_put_off) native(method, located.url.href, ...rest);
    },
  );
  patch_method(
    prototype,
    "setRequestHeader",
    function (this: XMLHttpRequest, native, name: string, value: unknown) {
      const exchange = exchanges.get(this);
      if (!exchange?.is_put_off) native(name, value);
      if (exchange && name.toLowerCase() === "range") exchange.range = String(value);
    },
  );
  patch_method(prototype, "send", function (this: XMLHttpRequest, native, body: unknown) {
    const exchange = exchanges.get(this);
    if (exchange?.is_waiting)
      throw new DOMException("The request has been sent already.", "InvalidStateError");
    if (!exchange || exchange.answer || this.readyState !== this.OPENED) return native(body);
    const { entry } = exchange;
    // Sent to its own URL, the request fails as a broken connection does.
    const fail = (error: unknown): void => {
      report_error(error);
      really_send(this, exchange, exchange.url.href);
    };
    if (!entry) return deliver(this, exchange);
    if (exchange.is_async) {
      exchange.is_waiting = true;
      const finish =
        <T>(act: (value: T) => void) =>
        (value: T): void => {
          if (exchanges.get(this) !== exchange || !exchange.is_waiting) return;
          exchange.is_waiting = false;
          act(value);
        };
      return void blob_of(entry).then(
        finish((file) => deliver(this, exchange, file)),
        finish(fail),
      );
    }
    try {
      deliver(this, exchange, blob_without_waiting(entry));
    } catch (error) {
      fail(error);
    }
  });
  patch_method(prototype, "abort", function (this: XMLHttpRequest, native) {
    const exchange = exchanges.get(this);
    if (exchange?.is_waiting) {
      // Only a request that has been sent fires `abort`.
      exchange.is_waiting = false;
      deliver(this, exchange);
    }
    native();
  });

  for (const name of ["status", "statusText"] as const) {
    patch_accessor(prototype, name, {
      get: (request: XMLHttpRequest, value) => answer_of(request)?.[name] ?? value,
    });
  }
  patch_accessor(prototype, "readyState", {
    get: (request: XMLHttpRequest, state) => (exchanges.get(request)?.is_put_off ? request.OPENED : state),
  });
  patch_accessor(prototype, "responseURL", {
    get(request: XMLHttpRequest, url) {
      const exchange = exchanges.get(request);
      return url && exchange ? without_hash(exchange.url) : url;
    },
  });
  patch_method(prototype, "getResponseHeader", function (this: XMLHttpRequest, native, name: string) {
    const headers = answer_of(this)?.headers;
    return headers ? new Headers(headers).get(name) : native(name);
  });
  patch_method(prototype, "getAllResponseHeaders", function (this: XMLHttpRequest, native) {
    const headers = answer_of(this)?.headers;
    return headers
      ? Object.entries(headers)
          .map(([name, value]) => `${name}: ${value}\r\n`)
          .join("")
      : native();
  });
}
