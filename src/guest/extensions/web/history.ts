import { report_missing } from "../../report.js";
import { follow, navigate } from "../../web/navigation.js";
import { define, patch_method } from "../../web/patch.js";
import { locate, parse_url, place, REAL_URL } from "../../web/urls.js";

export function install_history(): void {
  for (const name of ["pushState", "replaceState"]) {
    patch_method(History.prototype, name, (native, state: unknown, title: string, reference?: unknown) => {
      const url =
        reference == null
          ? undefined
          : parse_url(String(reference), /^[#?]/.test(String(reference)) ? place.url.href : undefined);
      if (!url) return native(state, title);
      native(state, title, REAL_URL + url.hash);
      if (url.origin === place.url.origin) place.url = url;
    });
  }
  // A link that is not in the document sends its click to no window.
  patch_method(HTMLAnchorElement.prototype, "click", function (this: HTMLAnchorElement, native) {
    if (!this.isConnected) this.addEventListener("click", (event) => follow(this, event), { once: true });
    native();
  });
  define(window, "open", (reference: unknown = "", target?: string) => {
    if (/^_(self|top|parent)$/.test(target ?? "")) navigate(String(reference));
    else if (locate(String(reference))?.is_own === false) report_missing(String(reference));
    return null;
  });
}
