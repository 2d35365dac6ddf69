// URL attributes set through the DOM. The game reads back what it wrote.
import { can_wait, original_name, redirect_attribute, URL_ATTRIBUTES } from "./redirect_attribute.js";
import { patch_accessor, patch_constructor, patch_method } from "./patch.js";
import { restore_urls, rewrite_css } from "./rewrite_css.js";
import { locate, parse_url } from "./urls.js";
import { attempt, Pending, when_ready } from "./waiting.js";

const { getAttribute, setAttribute, setAttributeNS, removeAttribute } = globalThis.Element?.prototype ?? {};
const XLINK = "http://www.w3.org/1999/xlink";

/** Elements whose file has yet to arrive. */
export const arrivals = new WeakMap<Element, Promise<void>>();

export const original_of = (element: Element, name: string): string | null =>
  getAttribute.call(element, original_name(name));

function write(element: Element, name: string, value: string): void {
  if (name.includes(":")) setAttributeNS.call(element, XLINK, name, value);
  else setAttribute.call(element, name, value);
}

/** Documents that a game parses for their data load nothing, and are left alone. */
function is_redirected(element: Element, name: string): boolean {
  return (
    !!URL_ATTRIBUTES[element.localName.toLowerCase()]?.includes(name) && element.ownerDocument === document
  );
}

function set_url(element: Element, name: string, value: string, is_late = false): void {
  const tag = element.localName.toLowerCase();
  const redirect = (): string =>
    redirect_attribute(tag, name, value, getAttribute.call(element, "rel") ?? "");
  const apply = (url: string): void => {
    if (url === value) removeAttribute.call(element, original_name(name));
    else setAttribute.call(element, original_name(name), value);
    if (tag === "iframe") removeAttribute.call(element, "srcdoc");
    write(element, tag === "iframe" && url.startsWith("<") ? "srcdoc" : name, url);
    // It may have given up on a source that had no URL.
    if (is_late && element.parentNode instanceof HTMLMediaElement && tag === "source")
      element.parentNode.load();
  };
  const is_in_vain = can_wait(tag, name) && !locate(value)?.entry;
  // The browser asks only when the script has finished, so a URL that is replaced by then was never missed.
  if (is_in_vain) queueMicrotask(() => getAttribute.call(element, name) === value && redirect());
  const url = is_in_vain ? value : attempt(redirect, is_late || can_wait(tag, name));
  arrivals.delete(element);
  if (!(url instanceof Pending)) return apply(url);

  removeAttribute.call(element, name);
  setAttribute.call(element, original_name(name), value);
  const arrival = when_ready(redirect).then((arrived) => {
    if (arrivals.get(element) === arrival) arrivals.delete(element);
    if (original_of(element, name) !== value || getAttribute.call(element, name) !== null) return;
    is_late = true;
    apply(arrived);
  });
  arrivals.set(element, arrival);
}

/** Sets CSS that is a node's text or attribute, once its files are here and unless it has changed since. */
export function set_css(css: string, read: () => string | null, apply: (css: string) => void): void {
  const rewritten = attempt(() => rewrite_css(css), false);
  if (rewritten instanceof Pending)
    void when_ready(() => rewrite_css(css)).then((arrived) => read() === css && apply(arrived));
  else if (rewritten !== css) apply(rewritten);
}

/** Redirects the attributes of an element that got them past our setters. */
export function redirect_element(element: Element): void {
  for (const name of URL_ATTRIBUTES[element.localName.toLowerCase()] ?? []) {
    const [value, original] = [getAttribute.call(element, name), original_of(element, name)];
    const is_waiting =
      value === null && original !== null && !arrivals.has(element) && !element.hasAttribute("srcdoc");
    if (is_waiting) set_url(element, name, original, true);
    else if (value && !/^\s*(blob|data):/.test(value)) {
      // Setting a missing file's URL again would load it again.
      const url = attempt(
        () =>
          redirect_attribute(
            element.localName.toLowerCase(),
            name,
            value,
            getAttribute.call(element, "rel") ?? "",
          ),
        true,
      );
      if (url !== value) set_url(element, name, value);
    }
  }
  const read_style = (): string | null => getAttribute.call(element, "style");
  set_css(read_style() ?? "", read_style, (css) => write(element, "style", css));
  if (element.localName === "base" && !element.hasAttribute("data-cart-base"))
    document.querySelector("[data-cart-base]")?.remove();
}

function install_methods(): void {
  const { prototype } = Element;
  patch_method(prototype, "setAttribute", function (this: Element, native, given: string, value: unknown) {
    const name = String(given).toLowerCase();
    if (is_redirected(this, name)) return set_url(this, name, String(value));
    if (name === "integrity" && this.matches("script,link")) return;
    native(given, value);
    if (name === "style" && this.ownerDocument === document) redirect_element(this);
  });
  patch_method(
    prototype,
    "setAttributeNS",
    function (this: Element, native, space: string | null, given: string, value: unknown) {
      const name = space === XLINK ? given.replace(/^(\w+:)?/, "xlink:") : given;
      return is_redirected(this, name) ? set_url(this, name, String(value)) : native(space, given, value);
    },
  );
  patch_method(prototype, "getAttribute", function (this: Element, native, name: string) {
    const value = native(name) as string | null;
    if (name === "style") return value && restore_urls(value);
    return is_redirected(this, name) ? (original_of(this, name) ?? value) : value;
  });
  patch_method(prototype, "hasAttribute", function (this: Element, native, name: string) {
    return native(name) || (is_redirected(this, name) && original_of(this, name) !== null);
  });
  patch_method(prototype, "removeAttribute", function (this: Element, native, name: string) {
    if (is_redirected(this, name)) native(original_name(name));
    native(name);
  });
}

export function install_attributes(): void {
  install_methods();
  for (const [tag, names] of Object.entries(URL_ATTRIBUTES)) {
    const sample = document.createElement(tag);
    const prototype = Object.getPrototypeOf(
      sample instanceof HTMLMediaElement ? Object.getPrototypeOf(sample) : sample,
    ) as object;
    for (const name of names ?? []) {
      if (tag === "video" && name === "src") continue;
      patch_accessor<Element>(
        name === "poster" ? HTMLVideoElement.prototype : prototype,
        name.replace("imagesrcset", "imageSrcset"),
        {
          get(element, value) {
            const original = original_of(element, name);
            return original === null
              ? value
              : /srcset|background/.test(name)
                ? original
                : parse_url(original)?.href;
          },
          set: (element, value, native) =>
            is_redirected(element, name) ? set_url(element, name, String(value)) : native(value),
        },
      );
    }
  }
  // Scripts and sheets are rewritten, so their hashes no longer hold. The cartridge's checksums cover them.
  for (const { prototype } of [HTMLScriptElement, HTMLLinkElement])
    patch_accessor(prototype, "integrity", { set() {} });
  patch_constructor("Audio", (construct: () => HTMLAudioElement, source?: unknown) =>
    source === undefined ? construct() : Object.assign(construct(), { src: source }),
  );
}
