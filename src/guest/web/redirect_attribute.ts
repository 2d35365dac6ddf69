// What each URL-bearing attribute becomes. Markup and the DOM both go through here.
import { blob_url_of, or_unchanged, type_of, url_now } from "./content.js";
import { frame_source } from "./frames.js";
import { scripts } from "./scripts.js";
import { sheet_url } from "./rewrite_css.js";
import { ask_for } from "./urls.js";
import { replace_together } from "./waiting.js";

/** The attributes of each element that name a file. */
export const URL_ATTRIBUTES: Record<string, string[] | undefined> = Object.assign(Object.create(null), {
  audio: ["src"],
  body: ["background"],
  embed: ["src"],
  feimage: ["href", "xlink:href"],
  iframe: ["src"],
  image: ["href", "xlink:href"],
  img: ["src", "srcset"],
  input: ["src"],
  link: ["href", "imagesrcset"],
  object: ["data"],
  script: ["src", "href", "xlink:href"],
  source: ["src", "srcset"],
  table: ["background"],
  td: ["background"],
  th: ["background"],
  track: ["src"],
  use: ["href", "xlink:href"],
  video: ["src", "poster"],
});

/** Beside a redirected attribute, this one holds what the game wrote. Alone, it waits for its file. */
export const original_name = (name: string): string => `data-cart-${name.replace(":", "-")}`;

// A candidate's URL runs up to white space, and its descriptors up to a comma.
const SRCSET_CANDIDATE = /([^\s,](?:\S*[^\s,])?)(,+(?=\s|$)|[^,]*)/g;
const NOT_LOADED = /\b(manifest|canonical|alternate|author|help|license|search|next|prev|me)\b/i;

function redirect_url(tag: string, reference: string, rel: string, base?: string): string {
  if (/^\s*(#|$)/.test(reference)) return reference;
  // No policy stops these from reaching a server.
  if (/preconnect|dns-prefetch/i.test(rel)) return "data:,";
  if (NOT_LOADED.test(rel) && !/stylesheet/i.test(rel)) return reference;
  const { entry, url } = ask_for(reference, base) ?? {};
  if (!entry || !url) return reference;
  const type = type_of(entry);
  if (tag === "iframe" && type.includes("html")) return frame_source(url.href);
  return or_unchanged(reference, () => {
    if (tag === "script" || (tag === "link" && type.includes("javascript")))
      return scripts.url_of(url.href, url.href);
    if (tag === "link" && (type.includes("css") || /stylesheet/i.test(rel)))
      return `${sheet_url(entry, url.href)}#${url.pathname}`;
    // Prefetching a file that is here already would only take memory.
    if (/prefetch/i.test(rel)) return blob_url_of("", type);
    return url_now(entry) + (url.hash || `#${url.pathname}`);
  });
}

/** The attribute's new value, or the same one when it names nothing in the cartridge. */
export function redirect_attribute(
  tag: string,
  name: string,
  value: string,
  rel: string,
  base?: string,
): string {
  if (!name.endsWith("srcset")) return redirect_url(tag, value, rel, base);
  return replace_together(
    value,
    SRCSET_CANDIDATE,
    ([, url, rest]) => redirect_url(tag, url, "", base) + rest,
  );
}

/** Whether a load of this attribute is asynchronous anyway, so that its file need not be read at once. */
export function can_wait(tag: string, name: string): boolean {
  return tag === "audio" || tag === "video" || (tag === "img" && name === "src");
}
