import { SaveData, SESSION_PREFIX, type SaveChange, type SaveValue } from "../fs/save_data.js";
import { read_saves, write_saves } from "../library/save_store.js";

const is_session = ([key]: [string, unknown]): boolean => key.startsWith(SESSION_PREFIX);

/** One mounted game's saves: checked against the quota at once, and stored in order. */
export class GameSaves {
  #key: string | undefined;
  readonly #data = new SaveData();
  /** Changes that wait for the write before them. They merge, so a flood takes no more than the quota. */
  #batch: { changes: Map<string, SaveValue | null>; stored: Promise<void> } | undefined;
  #idle: Promise<unknown> = Promise.resolve();
  readonly #on_error: (error: unknown) => void;

  /** Without a key, saves last as long as the mount. */
  constructor(key: string | undefined, quota: number, on_error: (error: unknown) => void) {
    this.#key = key;
    this.#data.quota = quota;
    this.#on_error = on_error;
  }

  /** Resolves when all that was written has been stored, or has failed. */
  async flushed(): Promise<void> {
    for (let idle; idle !== this.#idle;) await (idle = this.#idle);
  }

  /** Read afresh for each page, since the host may have imported or cleared them. */
  async load(): Promise<SaveData> {
    for (let idle; this.#key !== undefined && idle !== this.#idle;) {
      await (idle = this.#idle);
      try {
        const stored = await read_saves(this.#key);
        this.#data.load([...stored, ...[...this.#data.records].filter(is_session)]);
      } catch (error) {
        // The game still plays, but must not write over saves that it has not seen.
        this.#key = undefined;
        this.#on_error(error);
      }
    }
    return this.#data;
  }

  /** Throws at once past the quota. Otherwise resolves when the changes are on disk. */
  write(changes: SaveChange[]): Promise<void> {
    const undo = new Map(this.#data.apply(changes));
    const key = this.#key;
    // Deleting what is not there costs no quota, so it must not take memory either.
    const lasting = [...new Map(changes)].filter(
      (change) => !is_session(change) && (change[1] ?? undo.get(change[0])) !== null,
    );
    if (key === undefined || !lasting.length) return Promise.resolve();
    const batch = (this.#batch ??= this.#next_batch(key));
    for (const change of lasting) batch.changes.set(...change);
    return batch.stored;
  }

  #next_batch(key: string): { changes: Map<string, SaveValue | null>; stored: Promise<void> } {
    const changes = new Map<string, SaveValue | null>();
    const stored = this.#idle.then(() => {
      this.#batch = undefined;
      return write_saves(key, [...changes], { quota: this.#data.quota });
    });
    this.#idle = stored.catch(this.#on_error);
    return { changes, stored };
  }
}
