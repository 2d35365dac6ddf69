import { SaveData, SESSION_PREFIX, type SaveChange, type SaveValue } from "../saves/save_data.js";
import { read_saves, write_saves } from "../library/save_store.js";

interface Unstored {
  value: SaveValue | null;
  /** The disk has no record under this key, so deleting it again leaves nothing to do. */
  is_new: boolean;
  /** Tried again after a failure, since the game cannot be told. */
  is_retried: boolean;
}

const is_session = ([key]: [string, unknown]): boolean => key.startsWith(SESSION_PREFIX);
const changes_of = (unstored: Map<string, Unstored>): SaveChange[] =>
  Array.from(unstored, ([key, { value }]) => [key, value]);

/** One mounted game's saves: checked against the quota at once, and stored in order. */
export class GameSaves {
  readonly #data = new SaveData();
  readonly #on_error: (error: unknown) => void;
  #key: string | undefined;
  #has_loaded = false;
  /** Changes that wait for the write before them. They merge, so a flood takes no more than the quota. */
  #unstored = new Map<string, Unstored>();
  #next_write: Promise<void> | undefined;
  #idle: Promise<unknown> = Promise.resolve();

  /** Without a key, saves last as long as the mount. */
  constructor(key: string | undefined, quota: number, on_error: (error: unknown) => void) {
    this.#key = key;
    this.#data.quota = quota;
    this.#on_error = on_error;
  }

  /** Resolves when all that was written has been stored, or has failed twice. */
  async flush(): Promise<void> {
    await this.#idle;
    if (this.#unstored.size) await this.#schedule().catch(() => {});
  }

  /** Read afresh for each page, since the host may have imported or cleared them. */
  async load(): Promise<SaveData> {
    await (this.#idle = this.#idle.then(() => this.#read()));
    return this.#data;
  }

  /** Throws at once past the quota. Otherwise resolves when the changes are on disk. */
  write(changes: SaveChange[], is_retried: boolean): Promise<void> {
    const undo = this.#data.apply(changes);
    if (this.#key === undefined) return Promise.resolve();
    for (const [key, before] of undo.filter((change) => !is_session(change))) {
      const value = this.#data.records.get(key) ?? null;
      const is_new = this.#unstored.get(key)?.is_new ?? before === null;
      if (is_new && value === null) this.#unstored.delete(key);
      else this.#unstored.set(key, { value, is_new, is_retried });
    }
    return this.#schedule();
  }

  #schedule(): Promise<void> {
    if (this.#next_write) return this.#next_write;
    this.#next_write = this.#idle.then(() => this.#store());
    this.#idle = this.#next_write.catch(this.#on_error);
    return this.#next_write;
  }

  async #store(): Promise<void> {
    const batch = this.#unstored;
    [this.#unstored, this.#next_write] = [new Map(), undefined];
    if (this.#key === undefined || !batch.size) return;
    try {
      await write_saves(this.#key, changes_of(batch), { quota: this.#data.quota });
    } catch (error) {
      this.#unstored = new Map([...[...batch].filter(([, { is_retried }]) => is_retried), ...this.#unstored]);
      await this.#read();
      throw error;
    }
  }

  async #read(): Promise<void> {
    if (this.#key === undefined) return;
    try {
      const stored = await read_saves(this.#key);
      for (const [key, change] of this.#unstored) {
        change.is_new = !stored.has(key);
        if (change.is_new && change.value === null) this.#unstored.delete(key);
      }
      this.#data.load([
        ...stored,
        ...[...this.#data.records].filter(is_session),
        ...changes_of(this.#unstored),
      ]);
      this.#has_loaded = true;
    } catch (error) {
      if (this.#has_loaded) return;
      // The game still plays, but must not write over saves that it has never seen.
      this.#key = undefined;
      this.#on_error(error);
    }
  }
}
