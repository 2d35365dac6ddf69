// Reads the game's code before it runs, to learn what has to be at hand when it does.
import type { Opening } from "../../bridge/messages.js";
import { for_each_file } from "../../platform/tasks.js";
import { decode_script } from "../../rewriters/encoding.js";
import { download_all, is_all_local, reader, volume, type GuestEntry } from "../files.js";
import { load_extension } from "../load_extension.js";
import { bytes_now, encoding_of, hold, is_page, is_script } from "../server/content.js";
import { learn_from } from "../session/needs.js";

const CODE_BUDGET = 2 ** 25;
const SYNCHRONOUS_REQUEST =
  /\.open\((?:[^()]|\([^()]{0,200}\)){1,300},\s*(?:false|!1|0)\s*[,)]|\basync["']?\s*:\s*(?:false|!1)/;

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
export async function survey(opening: Opening, page: string): Promise<{ uses_kate: boolean }> {
  if (opening.download && !is_all_local()) await download_all();
  const code = volume.index.files.filter((entry) => is_script(entry) || is_page(entry));
  const held = await hold_files(code);
  const texts = [page, ...held.map((entry) => decode_script(bytes_now(entry)))];
  texts.forEach(learn_from);

  const uses_kate = texts.some((text) => text.includes("KateAPI"));
  const may_block = (): boolean =>
    held.length < code.length ||
    [...opening.scripts, ...texts].some((text) => SYNCHRONOUS_REQUEST.test(text));
  if (!is_all_local() && opening.download !== false && (!uses_kate || may_block())) await download_all();
  return { uses_kate };
}

/** A worker's `importScripts` cannot wait for a download. */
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
