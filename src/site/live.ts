// The page of `cart-fs run`: a file map that mirrors the disk, with the game mounted on it.
import { file_map } from "../cartridge/file_map.js";
import { message_of } from "../fs/errors.js";
import { plain_manifest, type Manifest } from "../manifest/manifest.js";
import { mime_of } from "../media_types/mime_of.js";
import { limiter } from "../platform/tasks.js";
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

/** The map keeps this very object, which `update` fills anew. */
const mounted_manifest = plain_manifest("", "", null);
const map = file_map({ manifest: mounted_manifest });
let held = new Map<string, LiveFile>();
let game: Game | undefined;

/** What a page takes in once, and a game cannot swap while it runs. */
function is_code({ stored, mime }: LiveFile): boolean {
  return /script|html|css|wasm/.test(mime + mime_of(stored.replace(/\.(gz|br)$/i, "")));
}

async function start(manifest: Manifest): Promise<void> {
  report({ kind: "note", text: game ? "Restarted the game." : "Started the game." });
  await game?.unmount();
  game = undefined;
  show_title(manifest.metadata.presentation.title);
  game = await mount(map, screen, { on_progress: show_progress, threads: crossOriginIsolated });
  game.addEventListener("missing", ({ message }) => report({ kind: "missing", text: message }));
  game.addEventListener("error", (error) => {
    const lacks_threads = error.code === "unsupported" && error.message.includes("threads");
    report({
      kind: "error",
      text: lacks_threads ? "The game needs threads. Run it with --threads." : text_of(error),
    });
  });
  show_game();
}

async function update(manifest: Manifest, files: LiveFile[]): Promise<void> {
  const now = new Map(files.map((file) => [file.stored, file]));
  const gone = [...held.values()].filter(({ stored }) => !now.has(stored));
  const changed = files.filter(({ stored, revision }) => held.get(stored)?.revision !== revision);
  const layers = await fetch_files(changed);
  const old_manifest = JSON.stringify(mounted_manifest);
  const is_same_game = JSON.stringify(Object.assign(mounted_manifest, manifest)) === old_manifest;
  for (const { stored } of gone) map.remove(stored.replaceAll("%", "%25"));
  for (const layer of layers) await map.add(layer);
  held = now;

  // Only a new mount says what is wrong when the entry page is gone.
  const has_page = !gone.some(({ stored }) => stored === manifest.platform.html);
  if (!game || !is_same_game || !has_page) return start(manifest);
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
  if (!game) show_stopped();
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
