import type { GuestEntry } from "../files.js";
import { blob_url_of, or_unchanged, text_now, url_now } from "./content.js";
import { ask_for } from "./urls.js";
import { replace_together } from "./waiting.js";

const STRING = String.raw`"(?:[^"\\\n]|\\[^])*"|'(?:[^'\\\n]|\\[^])*'`;
const URL_TOKEN = String.raw`url\(\s*(${STRING}|(?:[^"')\\]|\\[^])*)\s*\)`;
// Comments, strings and namespaces are matched only so that what looks like a URL in them is passed over.
const TOKENS = new RegExp(
  String.raw`\/\*[^]*?(?:\*\/|$)|@namespace[^;]*|(@import\s*)?${URL_TOKEN}|(@import\s*|image-set\(\s*|(?<=(?:\dx|dppx|dpi|["']\))\s*),\s*(?=(?:${STRING})\s+(?:[\d.]+[xd]|type\()))(${STRING})|${STRING}`,
  "gi",
);

export const NAMES_A_FILE = /url\(|@import|image-set\(/i;

let sheets = new Map<GuestEntry, string>();
const importing = new Set<GuestEntry>();
/** What the game wrote, by the URL that stands in for it. */
const originals = new Map<string, string>();

function value_of(token: string): string {
  const text = /^["']/.test(token) ? token.slice(1, -1) : token.trim();
  return text.replace(/\\(?:([\da-f]{1,6})\s?|\n|(.))/gi, (_, hex?: string, other?: string) =>
    hex ? String.fromCodePoint(Math.min(parseInt(hex, 16), 0x10ffff)) : (other ?? ""),
  );
}

function redirect(reference: string, base: string | undefined, is_sheet: boolean): string {
  const { entry, url } = (/^(#|$)/.test(reference) ? undefined : ask_for(reference, base)) ?? {};
  if (!entry || !url) return reference;
  return or_unchanged(reference, () => {
    const fragment = url.hash || `#${reference.replace(/[^\w./-]/g, "_")}`;
    const redirected = (is_sheet ? sheet_url(entry, url.href) : url_now(entry)) + fragment;
    originals.set(redirected, reference);
    return redirected;
  });
}

/** Points every URL in a piece of CSS at the cartridge. */
export function rewrite_css(css: string, base?: string): string {
  if (!NAMES_A_FILE.test(css)) return css;
  return replace_together(css, TOKENS, ([whole, url_prefix = "", url_token, string_prefix, string_token]) => {
    const token = url_token ?? string_token;
    if (token === undefined) return whole;
    const [prefix, reference] = [string_prefix ?? url_prefix, value_of(token)];
    const url = redirect(reference, base, prefix.startsWith("@"));
    return url === reference ? whole : `${prefix}${prefix && " "}url("${url}")`;
  });
}

/** Puts the game's own URLs back into text that it reads from the browser. */
export function restore_urls(text: string): string {
  return text.includes("blob:")
    ? text.replace(/blob:null\/[^"'\s&)]+/g, (url) => originals.get(url) ?? url)
    : text;
}

export function sheet_url(entry: GuestEntry, url: string): string {
  // Browsers ignore a sheet that imports itself.
  if (importing.has(entry)) return "data:text/css,";
  importing.add(entry);
  try {
    const made =
      sheets.get(entry) ?? blob_url_of(rewrite_css(text_now(entry), url), "text/css;charset=utf-8");
    sheets.set(entry, made);
    return made;
  } finally {
    importing.delete(entry);
  }
}

/** After a change, a sheet that is loaded again points at the new files. */
export function forget_sheets(): void {
  sheets = new Map();
}
