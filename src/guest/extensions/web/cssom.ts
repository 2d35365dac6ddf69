import { original_of } from "../../web/attributes.js";
import { patch_accessor, patch_method } from "../../web/patch.js";
import { NAMES_A_FILE, restore_urls, rewrite_css } from "../../web/rewrite_css.js";
import { parse_url } from "../../web/urls.js";
import { attempt, Pending, when_ready } from "../../web/waiting.js";

const PROPERTIES =
  "background background-image border-image border-image-source clip-path content cursor filter list-style list-style-image mask mask-image shape-outside src -webkit-mask -webkit-mask-image -webkit-border-image";

/** A rule in a linked sheet resolves against that sheet. */
const base_of = (sheet: CSSStyleSheet | null | undefined): string | undefined => sheet?.href ?? undefined;

/**
 * Applies CSS now. If a file has yet to arrive, the CSS goes in as it is, and `again` is called with the
 * rewritten text when it can be.
 */
function apply_css<T>(
  css: unknown,
  base: string | undefined,
  apply: (css: string) => T,
  again?: (css: string) => void,
): T {
  if (typeof css !== "string" || !NAMES_A_FILE.test(css)) return apply(css as string);
  const rewritten = attempt(() => rewrite_css(css, base), false);
  if (!(rewritten instanceof Pending)) return apply(rewritten);
  void when_ready(() => rewrite_css(css, base)).then(again);
  return apply(css);
}

function install_declarations(): void {
  const { prototype } = CSSStyleDeclaration;
  const { getPropertyValue, setProperty } = prototype;
  const css_text = Object.getOwnPropertyDescriptor(prototype, "cssText")?.get as () => string;

  // A computed style has no text, and gives the URL that is really drawn.
  const restored = (style: CSSStyleDeclaration, value: string): string =>
    value.includes("blob:") && css_text.call(style) ? restore_urls(value) : value;

  /** `read` shows whether the game has set something else while a file was arriving. */
  function set(
    style: CSSStyleDeclaration,
    value: unknown,
    write: (css: string) => void,
    read: () => string,
  ): void {
    if (typeof value !== "string" || !NAMES_A_FILE.test(value)) return write(value as string);
    apply_css(
      value,
      base_of(style.parentRule?.parentStyleSheet),
      write,
      (css) => read() === written && write(css),
    );
    const written = read();
  }

  patch_accessor(prototype, "cssText", {
    get: (_: CSSStyleDeclaration, text) => restore_urls(text),
    set: (style, value, native) => set(style, value, native, () => style.cssText),
  });
  patch_method(prototype, "getPropertyValue", function (this: CSSStyleDeclaration, native, name: string) {
    return restored(this, native(name) as string);
  });
  patch_method(
    prototype,
    "setProperty",
    function (this: CSSStyleDeclaration, native, name: string, value: unknown, ...rest: unknown[]) {
      set(
        this,
        value,
        (css) => native(name, css, ...rest),
        () => getPropertyValue.call(this, name),
      );
    },
  );
  // Chromium has no accessors for properties, but lets ours come first; Firefox has them on a subclass.
  const { style: sample } = document.createElement("p");
  for (const property of PROPERTIES.split(" ")) {
    const camel = property.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
    for (const name of new Set([property, camel, camel.replace(/^W/, "w")])) {
      Object.defineProperty(Object.getPrototypeOf(sample), name, {
        configurable: true,
        enumerable: true,
        get(this: CSSStyleDeclaration) {
          return restored(this, getPropertyValue.call(this, property));
        },
        set(this: CSSStyleDeclaration, value: unknown) {
          set(
            this,
            value,
            (css) => setProperty.call(this, property, css),
            () => getPropertyValue.call(this, property),
          );
        },
      });
    }
  }
}

function install_rules(): void {
  for (const { prototype } of [CSSStyleSheet, CSSGroupingRule]) {
    patch_method(
      prototype,
      "insertRule",
      function (this: CSSStyleSheet | CSSGroupingRule, native, css: string, ...rest: unknown[]) {
        const base = base_of(this instanceof CSSStyleSheet ? this : this.parentStyleSheet);
        const index = apply_css(
          css,
          base,
          (text) => native(text, ...rest) as number,
          (text) => {
            const at = [...this.cssRules].indexOf(rule);
            if (at < 0) return;
            this.deleteRule(at);
            native(text, at);
          },
        );
        const rule = this.cssRules[index];
        return index;
      },
    );
  }
  patch_method(
    CSSStyleSheet.prototype,
    "addRule",
    function (this: CSSStyleSheet, _, selector: string, css: string, at?: number) {
      this.insertRule(`${selector} { ${css} }`, at ?? this.cssRules.length);
      return -1;
    },
  );
  patch_method(CSSStyleSheet.prototype, "replaceSync", (native, css: string) =>
    apply_css(css, undefined, native, native),
  );
  patch_method(CSSStyleSheet.prototype, "replace", async (native, css: string) =>
    native(await when_ready(() => rewrite_css(String(css)))),
  );
  patch_method(CSSKeyframesRule.prototype, "appendRule", (native, css: string) =>
    apply_css(css, undefined, native),
  );
  patch_accessor(CSSRule.prototype, "cssText", { get: (_, text) => restore_urls(text) });
  patch_accessor(CSSImportRule.prototype, "href", { get: (_, url) => restore_urls(url) });
  patch_accessor<StyleSheet, string | null>(StyleSheet.prototype, "href", {
    get({ ownerNode, parentStyleSheet }, url) {
      const own = ownerNode instanceof Element ? original_of(ownerNode, "href") : url && restore_urls(url);
      return (url && own && parse_url(own, base_of(parentStyleSheet))?.href) ?? url;
    },
  });
}

export function install_cssom(): void {
  install_declarations();
  install_rules();
}
