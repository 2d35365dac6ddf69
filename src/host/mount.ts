import { from_wire, type Notice } from "../bridge/messages.js";
import { volume_of } from "../cartridge/host_fs.js";
import type { CartFS, ChangeEvent, Emitter } from "../fs/cart_fs.js";
import { CartError, message_of, quote } from "../fs/errors.js";
import { FILE_MAP_ID, type Manifest } from "../manifest/manifest.js";
import { did_you_mean } from "../fs/near_name.js";
import { abortable, limiter } from "../platform/tasks.js";
import type { Volume } from "../reading/volume.js";
import { answerer } from "./answers.js";
import { BridgeServer } from "./bridge_server.js";
import { create_frame } from "./frame.js";
import { GameEmitter, type GameEvents } from "./game_events.js";
import { GameSaves } from "./game_saves.js";
import type { MountOptions } from "./mount_options.js";
import { SharedFiles } from "./shared_files.js";

/** A running game. */
export interface Game extends Emitter<GameEvents> {
  /** The frame that fills the host's element. */
  readonly frame: HTMLIFrameElement;
  /** Whether the game listens for `change` on `KateAPI.cart_fs`. */
  readonly handles_changes: boolean;
  /** Starts the game again from its entry page. */
  restart(): void;
  /** Stops the game. Resolves when its saves are stored and its frame is gone. */
  unmount(): Promise<void>;
}

type Mountable = CartFS & { manifest: Manifest };

const DEFAULT_SAVE_QUOTA = 50 * 2 ** 20;
/** How long a game gets to finish saving. */
const STOP_TIMEOUT = 2000;
const DRAIN_TIMEOUT = 250;
/** How long a starting game may neither ask for anything nor start. */
const START_TIMEOUT = 30_000;

/** Games that are still storing their saves, which a new mount has to see. */
const stopping = new Set<Promise<void>>();

function check_mountable(cartridge: Mountable, element: Element | null): asserts element {
  const volume = volume_of(cartridge);
  if (!volume)
    throw new CartError(
      "sandbox",
      "mount takes a cartridge from open_cartridge or a library, or a file map.",
    );
  const { index, name } = volume;
  const { html } = cartridge.manifest.platform;
  if (html === null)
    throw new CartError(
      "sandbox",
      `${name} has no page to run: it needs an index.html, or a kate.json that names one.`,
    );
  if (!index.find(html)) throw new CartError("sandbox", `The entry page ${index.not_found(html).message}`);
  if (!element?.isConnected) throw new CartError("sandbox", "mount needs an element that is in the page.");
}

/** Runs a cartridge's game in a sandboxed frame that fills `element`. */
export async function mount(
  cartridge: Mountable,
  element: Element | null,
  options: MountOptions = {},
): Promise<Game> {
  await Promise.all(stopping);
  options.signal?.throwIfAborted();
  check_mountable(cartridge, element);
  const volume = volume_of(cartridge) as Volume;
  const { id, metadata } = cartridge.manifest;
  const events = new GameEmitter();
  const closing = new AbortController();
  const emit_failure = (error: unknown): void =>
    events.emit("error", {
      message: message_of(error),
      stack: "",
      code: error instanceof CartError ? error.code : undefined,
    });

  const {
    persist = true,
    save_key = id === FILE_MAP_ID ? undefined : id,
    save_quota = DEFAULT_SAVE_QUOTA,
  } = options;
  const saves = new GameSaves(persist ? save_key : undefined, save_quota, emit_failure);
  const files = new SharedFiles(volume);
  let source_error: CartError | undefined;
  const server = new BridgeServer({
    answer: answerer(cartridge, files, saves, { ...options, signal: closing.signal }, (error) =>
      emit_failure((source_error = error)),
    ),
    hear,
  });

  let [on_started, on_failed, on_stopped] = [(): void => {}, emit_failure, (): void => {}];
  let handles_changes = false;
  let winding_down: Promise<void> | undefined;

  function emit_missing(path: string, suggestion?: string): void {
    const message = path.startsWith("/")
      ? `${quote(path)} is not in ${volume.name}.${did_you_mean(path, suggestion)}`
      : `${quote(path)} is outside the cartridge, and a game has no network.`;
    events.emit("missing", { path, suggestion, message });
  }

  function hear(notice: Notice): void {
    if (notice.op === "started") on_started();
    else if (notice.op === "failed")
      on_failed(
        source_error?.code === notice.code ? source_error : from_wire({ ...notice, name: "CartError" }),
      );
    else if (notice.op === "stopped") on_stopped();
    else if (notice.op === "navigate") frame.open(notice);
    else if (notice.op === "leaving") frame.recover(notice);
    else if (notice.op === "listening") handles_changes = true;
    else if (notice.op === "error") events.emit("error", { message: notice.message, stack: notice.stack });
    else if (notice.op === "missing") emit_missing(notice.path, notice.suggestion || undefined);
    else if (notice.op === "save") {
      try {
        void saves.write(notice.changes, true);
      } catch (error) {
        emit_failure(error);
      }
    }
  }

  const in_order = limiter(1);
  function on_change(event: Event): void {
    const { paths } = event as ChangeEvent;
    in_order(async () => server.push({ op: "change", layout: await files.layout(true), paths })).catch(
      emit_failure,
    );
  }
  if (cartridge instanceof EventTarget)
    cartridge.addEventListener("change", on_change, { signal: closing.signal });

  const frame = create_frame(element, metadata.presentation.title.slice(0, 255), options, {
    connect(port) {
      handles_changes = false;
      server.connect(port);
    },
    blocked: (url) => emit_missing(url),
    fail: (error) => on_failed(error),
  });

  function free(): void {
    closing.abort(new CartError("closed", "The game was unmounted."));
    server.close();
    frame.remove();
  }

  /** Lets the game finish saving. Of one that has left the page, only the last messages can still come. */
  function wind_down(): Promise<void> {
    return (winding_down ??= new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, frame.element.isConnected ? STOP_TIMEOUT : DRAIN_TIMEOUT);
      on_stopped = () => resolve(clearTimeout(timer));
      server.push({ op: "stop" });
    }).finally(() => (winding_down = undefined)));
  }

  async function stop(): Promise<void> {
    await wind_down();
    free();
    await saves.flush();
  }

  const watchdog = setInterval(() => {
    if (!frame.element.isConnected)
      on_failed(new CartError("sandbox", "The game's element left the page before the game had started."));
    else if (server.is_silent_for(START_TIMEOUT))
      on_failed(new CartError("sandbox", "The game's frame stopped answering before the game had started."));
  }, 250);
  try {
    await abortable(new Promise<void>((...settle) => ([on_started, on_failed] = settle)), options.signal);
  } catch (error) {
    free();
    throw error;
  } finally {
    clearInterval(watchdog);
  }
  on_failed = emit_failure;
  if (options.focus !== false) frame.element.focus({ preventScroll: true });
  // A task later, the caller has added its listeners.
  setTimeout(() => events.release());

  let stopped: Promise<void> | undefined;
  const game = Object.assign(events.target, {
    frame: frame.element,
    restart: () => void (stopped ?? wind_down().then(() => stopped ?? frame.open())),
    unmount(): Promise<void> {
      if (stopped) return stopped;
      const done: Promise<void> = stop().finally(() => stopping.delete(done));
      stopping.add(done);
      return (stopped = done);
    },
  });
  return Object.defineProperty(game, "handles_changes", { get: () => handles_changes }) as Game;
}
