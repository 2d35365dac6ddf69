import { SaveData, type SaveChange, type SaveValue } from "../../saves/save_data.js";
import { notify, request } from "../bridge.js";
import { next_task } from "./tasks.js";

/** The game's copy of its saves. It knows the quota only so that it can throw as a browser would. */
class Saves extends SaveData {
  readonly #unfinished = new Set<Promise<unknown>>();
  readonly #names = new Map<string, string[]>();
  #unsent = new Map<string, SaveValue | null>();

  /** What each record was when the page started, where that differs. */
  readonly #at_start = new Map<string, SaveValue | null>();

  override load(records: Iterable<SaveChange>): void {
    this.#names.clear();
    super.load(records);
    this.#at_start.clear();
  }

  /** Takes back all that this page has saved. */
  undo(): void {
    this.#unsent = new Map(this.#at_start);
    this.send();
  }

  override apply(changes: Iterable<SaveChange>, quota?: number): SaveChange[] {
    const undo = super.apply(changes, quota);
    for (const [key, before] of undo) {
      if (!this.#at_start.has(key)) this.#at_start.set(key, before);
      if (before !== null && this.records.has(key)) continue;
      for (const prefix of this.#names.keys()) if (key.startsWith(prefix)) this.#names.delete(prefix);
    }
    return undo;
  }

  /** The records of one kind, oldest first, without their prefix. Kept, since games loop over `key(i)`. */
  names(prefix: string): readonly string[] {
    const names =
      this.#names.get(prefix) ??
      [...this.records.keys()].filter((key) => key.startsWith(prefix)).map((key) => key.slice(prefix.length));
    this.#names.set(prefix, names);
    return names;
  }

  /** For storage that does not wait. What one task writes is sent together. Throws past the quota. */
  write(changes: SaveChange[]): void {
    this.apply(changes);
    if (!this.#unsent.size) queueMicrotask(() => this.send());
    for (const change of changes) this.#unsent.set(...change);
  }

  /** Sends what `write` has gathered, for a caller after whom no microtask may run. */
  send(): void {
    if (this.#unsent.size) notify({ op: "save", changes: [...this.#unsent] });
    this.#unsent = new Map();
  }

  /** Resolves once the host has stored the changes. */
  async commit(changes: SaveChange[]): Promise<void> {
    if (!changes.length) return;
    this.send();
    const undo = this.apply(changes);
    try {
      await request("commit", { changes });
    } catch (error) {
      // A record that has been written again since then keeps its newer value.
      const written = new Map(changes);
      this.apply(
        undo.filter(([key]) => (this.records.get(key) ?? null) === written.get(key)),
        Infinity,
      );
      throw error;
    }
  }

  /** Has `finish` wait for work that may still write. */
  wait_for<T>(work: Promise<T>): Promise<T> {
    const forget = (): void => void this.#unfinished.delete(work);
    this.#unfinished.add(work);
    // The caller's promise is another, so that a rejection which it ignores is still reported.
    return work.finally(forget);
  }

  async finish(): Promise<void> {
    // The task lets the game start what follows from the work that has just ended.
    while (this.#unfinished.size) await Promise.allSettled(this.#unfinished).then(next_task);
    this.send();
  }
}

export const saves = new Saves();
