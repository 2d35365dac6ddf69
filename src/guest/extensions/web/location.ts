// The game's own address, for code that the linker has not rewritten or that passes `location` itself.
import { patch_accessor, patch_constructor, patch_method } from "../../web/patch.js";
import { current_url, REAL_URL } from "../../web/urls.js";

export function install_location(): void {
  const own = (url: unknown): unknown =>
    url === location || String(url).startsWith(REAL_URL) ? current_url().href : url;
  const own_arguments = (url: unknown, base: unknown): unknown[] =>
    base === undefined ? [url === location ? own(url) : url] : [url, own(base)];
  patch_constructor("URL", (construct, url: unknown, base: unknown) =>
    construct(...own_arguments(url, base)),
  );
  for (const name of ["parse", "canParse"])
    patch_method(URL, name, (native, url: unknown, base: unknown) => native(...own_arguments(url, base)));

  if (!globalThis.document) return;
  for (const name of ["URL", "documentURI"]) {
    patch_accessor(Document.prototype, name, {
      get: (target, url) => (target === document ? current_url().href : url),
    });
  }
}
