// Markup that a running game adds.
import { patch_accessor, patch_method } from "../../web/patch.js";
import { original_name } from "../../web/redirect_attribute.js";
import { restore_urls } from "../../web/rewrite_css.js";
import { is_javascript, rewrite_html } from "../../web/rewrite_html.js";
import { scripts } from "../../web/scripts.js";
import { NAMES, observe, sweep } from "../../web/sweep.js";
import { base_url } from "../../web/urls.js";
import { attempt, Pending } from "../../web/waiting.js";

// A tag, or a script, that a later write will finish.
const UNFINISHED = /<script\b(?![^]*<\/script)[^]*$|<[a-z][^<>]*$/i;

const MAY_LOAD = /src|href|url\(|import|poster|data\s*=|background|location/i;

const rewrite_now = (html: string): string => attempt(() => rewrite_html(html, base_url()), false) as string;

function restore_markup(html: string): string {
  if (!html.includes("data-cart-")) return restore_urls(html);
  return restore_urls(
    html.replace(/<[^<>"]+(?:"[^"]*"[^<>"]*)+>/g, (tag) => {
      for (const name of NAMES) {
        const original = new RegExp(` ${original_name(name)}(="[^"]*")`).exec(tag);
        if (original)
          tag = tag
            .replace(new RegExp(` (${name}|srcdoc)="[^"]*"`), "")
            .replace(original[0], () => ` ${name}${original[1]}`);
      }
      return tag;
    }),
  );
}

function link_inline(script: HTMLScriptElement, source: unknown): unknown {
  if (typeof source !== "string") return source;
  if (script.type === "importmap" && scripts.add_import_map(source, base_url()))
    script.type = "cart-importmap";
  const linked = is_javascript(script.type)
    ? attempt(() => scripts.link_source(source, base_url()), false)
    : source;
  return linked instanceof Pending ? source : linked;
}

function install_inline_scripts(): void {
  const { prototype } = HTMLScriptElement;
  for (const name of ["text", "textContent", "innerText", "innerHTML"]) {
    patch_accessor<HTMLScriptElement, unknown>(prototype, name, {
      set: (script, source, native) => native(link_inline(script, source)),
    });
  }
  for (const name of ["append", "appendChild"]) {
    patch_method(prototype, name, function (this: HTMLScriptElement, native, ...nodes: unknown[]) {
      for (const node of nodes) if (node instanceof Text) node.data = link_inline(this, node.data) as string;
      return native(...nodes.map((node) => link_inline(this, node)));
    });
  }
}

function install_write(): void {
  const { write } = Document.prototype;
  let unfinished = "";
  for (const [name, end] of [
    ["write", ""],
    ["writeln", "\n"],
  ]) {
    patch_method(Document.prototype, name, function (this: Document, native, ...texts: unknown[]) {
      if (this !== document) return native(...texts);
      const html = unfinished + texts.join("") + end;
      const cut = UNFINISHED.exec(html)?.index ?? html.length;
      unfinished = html.slice(cut);
      write.call(this, rewrite_now(html.slice(0, cut)));
    });
  }
}

/** Hands markup to the parser rewritten, then starts the loads that had to wait. `parent` will hold it. */
function add_markup<T>(parent: Node | null, html: unknown, parse: (html: unknown) => T): T {
  const is_markup =
    parent?.ownerDocument === document && !/^(script|style|textarea|title)$/i.test(parent.nodeName);
  if (!is_markup || !MAY_LOAD.test(String(html))) return parse(html);
  const result = parse(rewrite_now(String(html)));
  sweep(result ?? parent);
  return result;
}

export function install_markup(): void {
  install_inline_scripts();
  install_write();
  const get = (_: unknown, html: unknown): string => restore_markup(html as string);
  for (const { prototype } of [Element, ShadowRoot]) {
    patch_accessor<Node, unknown>(prototype, "innerHTML", { get, set: add_markup });
    patch_method(prototype, "setHTMLUnsafe", function (this: Node, native, html: unknown) {
      add_markup(this, html, native);
    });
  }
  patch_accessor<Node, unknown>(Element.prototype, "outerHTML", {
    get,
    set: (node, html, native) => add_markup(node.parentNode, html, native),
  });
  patch_method(
    Element.prototype,
    "insertAdjacentHTML",
    function (this: Element, native, position: string, html: unknown) {
      add_markup(/^(beforebegin|afterend)$/i.test(position) ? this.parentNode : this, html, (text) =>
        native(position, text),
      );
    },
  );
  patch_method(Range.prototype, "createContextualFragment", (native, html: unknown) =>
    add_markup(document.documentElement, html, native),
  );
  // The copy of an element that is waiting for its file has to wait too.
  for (const [owner, name] of [
    [Node.prototype, "cloneNode"],
    [Document.prototype, "importNode"],
    [Document.prototype, "adoptNode"],
  ] as const) {
    patch_method(owner, name, (native, ...args: unknown[]) => {
      const node = native(...args);
      sweep(node);
      return node;
    });
  }
  patch_method(Element.prototype, "attachShadow", (native, ...args: unknown[]) => {
    const root = native(...args) as ShadowRoot;
    observe(root);
    return root;
  });
}
