import { watch, type FSWatcher } from "node:fs";
import { basename } from "node:path";
import { system_code } from "./disk_error.js";

// An editor's save is several events, and a build many more.
const QUIET_MS = 40;
const LONGEST_WAIT_MS = 500;
const POLL_MS = 500;

/**
 * Calls `scan` soon after anything happens in the folders that the last scan named with `add`.
 * Events are only a hint to look again, so it does not matter how a system or an editor spells them.
 */
export class FolderWatcher {
  readonly #scan: () => Promise<boolean>;
  #watchers = new Map<string, FSWatcher>();
  #timer: NodeJS.Timeout | undefined;
  #waiting_since: number | undefined;
  #scanning: Promise<void> = Promise.resolve();
  #is_blind = false;
  #closed = false;

  /** `scan` says whether all was well. If not, it is polled: the cure may come where nothing is watched. */
  constructor(scan: () => Promise<boolean>) {
    this.#scan = scan;
  }

  /** With `prefix`, only names in the folder that start with it count. */
  add(folder: string, prefix = ""): void {
    const key = `${folder}\0${prefix}`;
    if (this.#closed || this.#watchers.has(key)) return;
    try {
      const watcher = watch(folder, (_, name) => {
        if (!name || name.startsWith(prefix) || name === basename(folder)) this.poke();
      });
      this.#watchers.set(
        key,
        watcher.on("error", () => this.poke()),
      );
    } catch (error) {
      // The system has run out of watches.
      this.#is_blind ||= ["ENOSPC", "EMFILE"].includes(system_code(error) ?? "");
      if (this.#is_blind) this.#schedule(POLL_MS);
    }
  }

  poke(): void {
    this.#waiting_since ??= Date.now();
    if (Date.now() - this.#waiting_since < LONGEST_WAIT_MS) this.#schedule(QUIET_MS);
  }

  close(): void {
    this.#closed = true;
    clearTimeout(this.#timer);
    for (const watcher of this.#watchers.values()) watcher.close();
  }

  #schedule(delay: number): void {
    clearTimeout(this.#timer);
    if (this.#closed) return;
    this.#timer = setTimeout(() => {
      this.#waiting_since = undefined;
      this.#scanning = this.#scanning.then(() => this.#rescan());
    }, delay);
  }

  /** Watches anew each time, since a folder that was deleted and made again keeps its name but not its watch. */
  async #rescan(): Promise<void> {
    if (this.#closed) return;
    const old = this.#watchers;
    this.#watchers = new Map();
    this.#is_blind = false;
    const is_well = await this.#scan();
    for (const watcher of old.values()) watcher.close();
    if (!is_well && this.#waiting_since === undefined) this.#schedule(POLL_MS);
  }
}
