// The real `location` is `about:srcdoc`, and cannot be patched. Scripts are rewritten to say
// `location.__cart.href`, which gives a stand-in for the real one and any other object unchanged.
import { navigate, open_page } from "../../web/navigation.js";
import { define } from "../../web/patch.js";
import { current_url } from "../../web/urls.js";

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
  if (!globalThis.document) define(globalThis, "location", stand_in);
}
