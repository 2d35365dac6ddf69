// Reads the game's code before it runs, to learn what has to be at hand when it does.
import type { Opening } from "../bridge/messages.js";
import { for_each_file } from "../platform/tasks.js";
import { download_all, is_all_local, reader, volume, type GuestEntry } from "./files.js";
import { load_extension } from "./load_extension.js";
import { encoding_of, hold, text_now, type_of } from "./web/content.js";

/** What the game's code calls for. */
export interface Needs {
  linker: boolean;
  indexed_db: boolean;
  web: boolean;
  /** Its layout was made in quirks mode, and it can do without a secure context. */
  quirks: boolean;
}

const CODE_BUDGET = 2 ** 25;
const IMPORTS_OR_LOCATION =
  /\bimport\s*[(.{*"']|\b(?:import|export)\b[^;()=]{1,4000}?\bfrom\s*["']|\blocation\s*\??[.[]\s*(?!hash)|(?:window|document|globalThis|self)\.location(?!\.)|\}\s*=\s*location\b/;
const WEB_FEATURES =
  /XMLHttpRequest|Work(er|let)|cookie|caches|FontFace|Socket|EventSource|Beacon|\b(URL|url\()|image-set|location|[sS]heet|HTML|Fragment|\.write|Node\(|Shadow|["'`]script|history|\bopen\(|\.click\(/;
const SECURE_FEATURES = /audioWorklet|subtle|randomUUID|isSecureContext|navigator\.gpu/;
const SYNCHRONOUS_REQUEST =
  /\.open\((?:[^()]|\([^()]{0,200}\)){1,300},\s*(?:false|!1|0)\s*[,)]|\basync["']?\s*:\s*(?:false|!1)/;

export const is_script = (entry: GuestEntry): boolean => /(java|ecma)script/.test(type_of(entry));
const is_page = (entry: GuestEntry): boolean => type_of(entry).includes("html");

const is_quirky = (html: string): boolean =>
  new DOMParser().parseFromString(html.slice(0, 4096), "text/html").compatMode === "BackCompat";

/** Holds as many of the files as the budget allows, and gives those. One that fails is left to fail in the game. */
async function hold_files(entries: GuestEntry[]): Promise<GuestEntry[]> {
  let left = CODE_BUDGET;
  const held = new Set<GuestEntry>();
  const affordable = entries.filter((entry) => entry.size <= left && (left -= entry.size) >= 0);
  await for_each_file(affordable, {}, (entry) =>
    hold(entry).then(
      () => held.add(entry),
      () => {},
    ),
  );
  return [...held];
}

/**
 * A game that reads through `KateAPI` and never blocks on a request starts as soon as its code is here.
 * Any other may load anything without waiting, so it is downloaded first.
 */
export async function survey(opening: Opening, page: GuestEntry): Promise<Needs> {
  if (opening.download && !is_all_local()) await download_all();
  const { files } = volume.index;
  const code = files.filter((entry) => entry !== page && (is_script(entry) || is_page(entry)));
  const [held] = await Promise.all([hold_files(code), hold(page)]);
  const own_texts = [page, ...held].map((entry) => text_now(entry));
  const texts = [...opening.scripts, ...own_texts];
  const is_partial = held.length < code.length;
  const mentions = (pattern: RegExp): boolean => is_partial || texts.some((text) => pattern.test(text));

  const uses_kate = own_texts.some((text) => text.includes("KateAPI"));
  const can_stream = (): boolean =>
    opening.download === false || (uses_kate && !mentions(SYNCHRONOUS_REQUEST));
  if (!is_all_local() && !can_stream()) await download_all();
  // The `FontFace` constructor cannot wait.
  if (!is_all_local() && mentions(/FontFace/))
    await hold_files(files.filter((entry) => /\.(woff2?|[ot]tf)$/i.test(entry.path)));
  const has_styles = (): boolean => own_texts.some((text) => /style/i.test(text));
  return {
    quirks: !uses_kate && is_quirky(own_texts[0]) && has_styles() && !mentions(SECURE_FEATURES),
    linker: mentions(IMPORTS_OR_LOCATION),
    indexed_db: opening.indexed_db || mentions(/indexedDB/i),
    web: !uses_kate || mentions(WEB_FEATURES),
  };
}

/** A worker takes its page's word for what is needed, but `importScripts` cannot wait for a download. */
export async function hold_scripts(): Promise<void> {
  if (!is_all_local()) await hold_files(volume.index.files.filter(is_script));
}

/** Loads what reading a file without waiting takes: its hash and its decoder. */
export async function prepare_for_sync_reads(): Promise<void> {
  const jobs = new Map<string, () => Promise<unknown>>();
  for (const entry of volume.index.files) {
    const { checksum } = entry;
    if (typeof checksum === "object" && entry.store.is_local)
      jobs.set(checksum.algorithm, () => reader.checker.prepare(checksum.algorithm));
    if (encoding_of(entry) === "br") jobs.set("br", () => load_extension("brotli"));
  }
  // A game that needs neither should not be stopped by them, as when the host is offline.
  await Promise.allSettled(Array.from(jobs.values(), (job) => job()));
}
