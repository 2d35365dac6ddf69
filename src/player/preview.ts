// What a player shows of a game before it is asked to play it.
import { open_cartridge, type Cartridge, type CartridgeInput, type OpenOptions } from "./sdk.js";
import type { Cover } from "./cover.js";
import { is_open, library, urls_of } from "./open_game.js";
import { sparse_source } from "./sparse_source.js";
import type { Playable, PlayerSource } from "./types.js";

// No SVG: opened by itself, its blob URL would run scripts with this page's origin.
const PICTURE_TYPE = /^image\/(png|jpeg|gif|webp|avif)$/;
const LARGEST_PICTURE = 2 ** 21;
/** Too small for anything to be read ahead. */
const CACHE_BUDGET = 250_000;

/** The file's name, to stand for a title that is not known yet. */
export function name_of(source: PlayerSource): string {
  const [first] = [source].flat();
  const name = first instanceof File ? first.name : urls_of(source)?.[0].split(/[?#]/)[0].split("/").at(-1);
  const stem = (name ?? "").replace(/\.(zip|kart)\b.*/i, "");
  try {
    return decodeURIComponent(stem);
  } catch {
    return stem;
  }
}

/** Puts an open game's words and picture on the cover. */
export async function show_game(cover: Cover, game: Playable, signal: AbortSignal): Promise<void> {
  const { title, author, thumbnail_path, banner_path } = game.manifest.metadata.presentation;
  if (signal.aborted) return;
  cover.describe(title, author);
  const file = [thumbnail_path, banner_path]
    .map((path) => (path ? game.stat(path.replaceAll("%", "%25")) : undefined))
    .find((each) => each && PICTURE_TYPE.test(each.mime) && each.size <= LARGEST_PICTURE);
  if (!file || cover.has_picture) return;
  const content = await game.read_file(file.path).catch(() => undefined);
  if (content && !signal.aborted) cover.show_picture(new Blob([content.bytes], { type: file.mime }));
}

async function open_installed(url: string): Promise<Cartridge | undefined> {
  const shelf = await library();
  const { href } = new URL(url, document.baseURI);
  const installed = (await shelf.list()).find((each) => "url" in each && each.url === href);
  return installed && shelf.open(installed.id);
}

async function open_index(input: CartridgeInput, options: OpenOptions): Promise<Cartridge> {
  const urls = urls_of(input);
  const parts = urls && (await Promise.all(urls.map((url) => sparse_source(url, options))));
  const { title = name_of(input) || undefined } = options;
  const sparing = { title, stream: true, cache_budget: CACHE_BUDGET, on_progress: undefined };
  return open_cartridge(parts ?? input, { ...options, ...sparing });
}

/** Reads only the index and the picture. A failure leaves the file's name, and is explained when play is asked for. */
export async function preview(
  cover: Cover,
  source: PlayerSource,
  options: OpenOptions & { signal: AbortSignal },
  installs: boolean,
): Promise<void> {
  if (typeof source === "function") return;
  if (is_open(source)) return show_game(cover, source, options.signal);
  const url = installs && urls_of(source)?.[0];
  const installed = url ? await open_installed(url).catch(() => undefined) : undefined;
  const cartridge = installed ?? (await open_index(source, options).catch(() => undefined));
  if (cartridge) await show_game(cover, cartridge, options.signal).finally(() => cartridge.close());
}
