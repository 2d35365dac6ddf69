// The page of `cart-fs run`: a file map that mirrors the disk, with the game mounted on it.
import { file_map, type FileMap, type MappedFile } from "../cartridge/file_map.js";
import { message_of } from "../fs/errors.js";
import type { Manifest } from "../fs/manifest.js";
import { mime_of } from "../fs/mime_of.js";
import { limiter } from "../fs/tasks.js";
import { mount, type Game } from "../host/mount.js";
import { fetch_files } from "./live_files.js";
import { ROUTES, type LiveFile, type LiveState } from "./protocol.js";
import { forget_reports, report, text_of } from "./reporter.js";
import {
  hide_notice,
  screen,
  show_game,
  show_notice,
  show_progress,
  show_stopped,
  show_title,
} from "./view.js";

const held = new Map<string, LiveFile & { content: MappedFile }>();
let running: { map: FileMap; game: Game } | undefined;

/** What a page takes in once, and a game cannot swap while it runs. */
function is_code({ stored, mime }: LiveFile): boolean {
  return /script|html|css|wasm/.test(mime + mime_of(stored.replace(/\.(gz|br)$/i, "")));
}

async function start(manifest: Manifest): Promise<void> {
  await running?.game.unmount();
  running?.map.close();
  running = undefined;
  show_title(manifest.metadata.presentation.title);
  const map = file_map({ manifest });
  await map.add(Object.fromEntries(Array.from(held, ([stored, { content }]) => [stored, content])));
  const game = await mount(map, screen, { on_progress: show_progress });
  game.addEventListener("missing", ({ message }) => report({ kind: "missing", text: message }));
  game.addEventListener("error", (error) => report({ kind: "error", text: text_of(error) }));
  running = { map, game };
  show_game();
}

async function update(manifest: Manifest, files: LiveFile[]): Promise<void> {
  const names = new Set(files.map(({ stored }) => stored));
  const gone = [...held.values()].filter(({ stored }) => !names.has(stored));
  const changed = files.filter(({ stored, revision }) => held.get(stored)?.revision !== revision);
  const contents = await fetch_files(changed);
  for (const file of gone) held.delete(file.stored);
  for (const file of changed) held.set(file.stored, { ...file, content: contents[file.stored] });

  const is_same_game = JSON.stringify(running?.map.manifest) === JSON.stringify(manifest);
  // Only a new mount says what is wrong when the entry page is gone.
  const has_page = !gone.some(({ stored }) => stored === manifest.platform.html);
  if (!running || !is_same_game || !has_page) {
    report({ kind: "note", text: running ? "Restarted the game." : "Started the game." });
    return start(manifest);
  }
  const { map, game } = running;
  for (const { path } of gone) map.remove(path);
  await map.add(contents);
  const touched = [...gone, ...changed];
  if (!touched.length || (game.handles_changes && !touched.some(is_code))) return;
  report({ kind: "note", text: "Restarted the game." });
  game.restart();
}

async function apply({ manifest, files, fault }: LiveState): Promise<void> {
  forget_reports();
  if (fault) show_notice("Save a fix, and the game goes on.", fault);
  else hide_notice();
  try {
    if (manifest) await update(manifest, files);
  } catch (error) {
    report({ kind: "error", text: message_of(error) });
    if (!fault) show_notice("The game could not be started.", message_of(error));
  }
  if (!running) show_stopped();
}

export function play_live(): void {
  const in_turn = limiter(1);
  const events = new EventSource(ROUTES.events);
  let latest: string;
  events.onmessage = ({ data }: MessageEvent<string>) => {
    latest = data;
    void in_turn(async () => (latest === data ? apply(JSON.parse(data) as LiveState) : undefined));
  };
  events.onerror = () =>
    show_notice("cart-fs run has stopped.", "This page goes on when you start it again.");
}
