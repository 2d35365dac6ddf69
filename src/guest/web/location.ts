// The real `location` is `about:srcdoc`, and cannot be patched. Scripts are rewritten to say
// `location.__cart.href`, which gives a stand-in for the real one and any other object unchanged.
import { navigate, open_page } from "./navigation.js";
import { define, patch_accessor, patch_constructor, patch_method } from "./patch.js";
import { current_url, REAL_URL } from "./urls.js";

const PARTS = [
  "href",
  "origin",
  "protocol",
  "host",
  "hostname",
  "port",
  "pathname",
  "search",
  "hash",
] as const;

export function install_location(): void {
  const real = location;
  const go = (url: unknown): void => navigate(String(url));
  const stand_in = {
    assign: go,
    reload: () => open_page(current_url()),
    replace: (url: unknown) => navigate(String(url), true),
    toString: () => current_url().href,
  };
  for (const part of PARTS) {
    Object.defineProperty(stand_in, part, {
      enumerable: true,
      get: () => current_url()[part],
      set(value: string) {
        if (part === "hash") real.hash = value;
        else go(part === "href" ? value : Object.assign(current_url(), { [part]: value }));
      },
    });
  }
  Object.defineProperty(Object.prototype, "__cart", {
    get(this: unknown) {
      return this === real ? stand_in : this;
    },
  });

  // For code that was not rewritten, or that passes `location` itself.
  const own = (url: unknown): unknown =>
    url === real || String(url).startsWith(REAL_URL) ? current_url().href : url;
  const own_arguments = (url: unknown, base: unknown): unknown[] =>
    base === undefined ? [url === real ? own(url) : url] : [url, own(base)];
  patch_constructor("URL", (construct, url: unknown, base: unknown) =>
    construct(...own_arguments(url, base)),
  );
  for (const name of ["parse", "canParse"])
    patch_method(URL, name, (native, url: unknown, base: unknown) => native(...own_arguments(url, base)));

  if (!globalThis.document) return define(globalThis, "location", stand_in);
  for (const name of ["URL", "documentURI"]) {
    patch_accessor(Document.prototype, name, {
      get: (target, url) => (target === document ? current_url().href : url),
    });
  }
}
