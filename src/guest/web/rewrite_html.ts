// Rewrites markup before the parser sees it, tag by tag and in place: a round trip through a DOM would close
// the tags that `document.write` leaves open.
import { escape_attribute } from "../../bridge/frame_page.js";

import { scripts } from "./scripts.js";
import { can_wait, original_name, redirect_attribute, URL_ATTRIBUTES } from "./redirect_attribute.js";
import { NAMES_A_FILE, rewrite_css } from "./rewrite_css.js";
import { parse_url } from "./urls.js";
import { attempt, is_patient, Pending, replace_together } from "./waiting.js";

const INSIDE_TAG = String.raw`(?:=\s*(?:"[^"]*"|'[^']*')|[^>])*`;
// After `<!--` and `<script`, a script's own end tag does not end it.
const SCRIPT_TEXT = String.raw`(?:<!--(?:(?!-->|<\/script)[^])*?<script[\s/>][^]*?(?:<\/script|-->)|[^])*?`;
export const TAGS = new RegExp(
  String.raw`<!--(?:-?>|[^]*?(?:--!?>|$))|<(script)(?=[\s/>])(${INSIDE_TAG})>(${SCRIPT_TEXT})(?=<\/script[\s/>]|$)` +
    String.raw`|<(style|textarea|title|noscript|xmp)(?=[\s/>])(${INSIDE_TAG})(?<!\/)>([^]*?)(?=<\/\4[\s/>]|$)|<([a-z][^\s/>]*)(${INSIDE_TAG})>`,
  "gi",
);
const ATTRIBUTE = /([^\s/=]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S*)))?/g;
const JAVASCRIPT = /^\s*(|module|(text|application)\/(x-)?(java|ecma)script.*?)\s*$/i;

export interface Tag {
  name: string;
  attributes: Map<string, string>;
  text: string | undefined;
}

function decode_entities(text: string): string {
  if (!text.includes("&")) return text;
  return (
    new DOMParser()
      .parseFromString(`<p title="${text.replaceAll('"', "&quot;")}">`, "text/html")
      .querySelector("p")?.title ?? text
  );
}

/** `undefined` for a comment. */
export function tag_of(match: RegExpExecArray): Tag | undefined {
  const name = (match[1] ?? match[4] ?? match[7])?.toLowerCase();
  if (!name) return undefined;
  const attributes = new Map<string, string>();
  for (const [, key, a, b, c] of (match[2] ?? match[5] ?? match[8]).matchAll(ATTRIBUTE)) {
    if (!attributes.has(key.toLowerCase()))
      attributes.set(key.toLowerCase(), decode_entities(a ?? b ?? c ?? ""));
  }
  return { name, attributes, text: match[3] ?? match[6] };
}

export const is_javascript = (type: string): boolean => JAVASCRIPT.test(type);

/** Outside the page itself nothing can wait, so what is pending is left for the DOM's patches to finish. */
function or_later(work: () => string, waits: boolean): string | undefined {
  if (is_patient() && !waits) return work();
  const result = attempt(work, waits);
  return result instanceof Pending ? undefined : result;
}

function rewrite_tag({ name, attributes, text }: Tag, base: string): string | undefined {
  const get = (key: string): string => attributes.get(key) ?? "";
  for (const key of URL_ATTRIBUTES[name] ?? []) {
    const value = get(key);
    // The page's `load` event should wait for its images, but not the whole game for a film.
    const waits = can_wait(name, key)
      ? name !== "img" || !is_patient() || get("loading") === "lazy"
      : name === "source" && key === "src";
    const url = value && or_later(() => redirect_attribute(name, key, value, get("rel"), base), waits);
    if (url === value) continue;
    attributes.delete("integrity");
    attributes.delete(key);
    if (url !== undefined) attributes.set(url.startsWith("<") ? "srcdoc" : key, url);
    attributes.set(original_name(key), value);
  }
  for (const [key, value] of attributes) {
    if (key === "style") attributes.set(key, or_later(() => rewrite_css(value, base), false) ?? value);
    else if (key.startsWith("on") || (key === "href" && value.startsWith("javascript:")))
      attributes.set(key, scripts.link_source(value, base));
  }
  if (name === "base" && attributes.has("href"))
    attributes.set("href", parse_url(get("href"), base)?.href ?? "");
  // The game's own policy would refuse blob URLs, and a refresh would take the frame away.
  if (name === "meta" && /^(content-security-policy|refresh)$/i.test(get("http-equiv"))) {
    attributes.set("name", get("http-equiv"));
    attributes.delete("http-equiv");
  }
  if (text === undefined) return text;
  if (name === "script" && get("type") === "importmap" && scripts.add_import_map(text, base))
    attributes.set("type", "cart-importmap");
  if (name === "script" && is_javascript(get("type")))
    return or_later(() => scripts.link_source(text, base), false) ?? text;
  return name === "style" ? (or_later(() => rewrite_css(text, base), false) ?? text) : text;
}

export function rewrite_html(html: string, base: string, page_url = base): string {
  return replace_together(html, TAGS, (match) => {
    const [whole] = match;
    const is_plain =
      match[7] &&
      !/^(base|meta)$/i.test(match[7]) &&
      !/src|href|data\s*=|poster|background|location/i.test(whole) &&
      !NAMES_A_FILE.test(whole);
    const tag = is_plain ? undefined : tag_of(match);
    if (!tag) return whole;
    const before = JSON.stringify([...tag.attributes]);
    const text = rewrite_tag(tag, tag.name === "base" ? page_url : base) ?? "";
    const start = whole.slice(0, whole.length - (tag.text?.length ?? 0));
    if (JSON.stringify([...tag.attributes]) === before) return start + text;
    const attributes = Array.from(
      tag.attributes,
      ([key, value]) => ` ${key}="${escape_attribute(value)}"`,
    ).join("");
    return `<${tag.name}${attributes}${/["'\s]\/>$/.test(start) ? "/" : ""}>${text}`;
  });
}
