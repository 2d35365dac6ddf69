import { escape_attribute } from "../../bridge/frame_page.js";
import { volume, type GuestEntry } from "../files.js";

import { is_script } from "../survey.js";
import { blob_url_of, set_page_encoding, text_now } from "./content.js";

import { scripts } from "./scripts.js";
import { navigate } from "./navigation.js";
import { rewrite_html, tag_of, TAGS, type Tag } from "./rewrite_html.js";
import { learn_sub_path, locate, parse_url, place } from "./urls.js";
import { when_ready } from "./waiting.js";

const PROLOGUE = /^(?:\s|<!--[^]*?-->|<\?[^>]*>)*<!doctype[^>]*>|^/i;

/** The base that the page names for itself, if it does. */
function own_base(tags: Tag[]): string | undefined {
  const reference = tags
    .find(({ name, attributes }) => name === "base" && attributes.has("href"))
    ?.attributes.get("href");
  const url = reference === undefined ? undefined : parse_url(reference, place.url.href);
  if (url?.origin === place.url.origin) {
    const folder = url.pathname.replace(/[^/]*$/, "");
    if (folder !== "/" && !volume.index.below(decodeURI(folder).slice(0, -1)).length) learn_sub_path(folder);
  }
  return url?.href;
}

function follow_refresh(tags: Tag[], base: string): void {
  const meta = tags.find(
    ({ name, attributes }) => name === "meta" && /^refresh$/i.test(attributes.get("http-equiv") ?? ""),
  );
  const [, seconds, target] =
    /^\s*([\d.]+)[\s;,]*(?:url\s*=\s*)?["']?([^"']*)/i.exec(meta?.attributes.get("content") ?? "") ?? [];
  if (seconds)
    setTimeout(() => navigate(parse_url(target, base)?.href ?? target), Number(seconds) * 1000 + 50);
}

/** The markup to write: the game's page with its files redirected, after the host's scripts. */
export async function render_page(page: GuestEntry, host_scripts: string[]): Promise<string> {
  const html = text_now(page);
  set_page_encoding(html);
  const tags = [...html.matchAll(TAGS)]
    .filter(([whole]) => /^<(base|meta|script|link)/i.test(whole))
    .flatMap((match) => tag_of(match) ?? []);
  const declared_base = own_base(tags);
  const base = declared_base ?? place.url.href;
  for (const { name, attributes, text = "" } of tags) {
    if (name === "script" && attributes.get("type") === "importmap") scripts.add_import_map(text, base);
    // The page's own scripts and sheets are the surest sign of a sub-path.
    else if (name === "script" || name === "link")
      locate(attributes.get("src") ?? attributes.get("href") ?? "", base);
  }
  const imports = await when_ready(() => scripts.map_cycles(volume.index.files.filter(is_script)));
  const rewritten = await when_ready(() => rewrite_html(html, base, place.url.href));
  follow_refresh(tags, base);

  const ours = [
    declared_base ? "" : `<base data-cart-base href="${escape_attribute(base.replace(/#.*/s, ""))}">`,
    Object.keys(imports).length ? `<script type="importmap">${JSON.stringify({ imports })}</script>` : "",
    ...host_scripts.map(
      (script) =>
        `<script src="${blob_url_of(scripts.link_source(script, base), "text/javascript;charset=utf-8")}"></script>`,
    ),
  ];
  return rewritten.replace(PROLOGUE, (prologue) => prologue + ours.join(""));
}
