import { SaveData, type SaveChange, type SaveValue } from "../saves/save_data.js";
import { notify, request } from "./bridge.js";

/** The game's copy of its saves. It knows the quota only so that it can throw as a browser would. */
export class Saves extends SaveData {
  /** Work that may still write, which `unmount` waits for. */
  readonly unfinished = new Set<Promise<unknown>>();
  #unsent = new Map<string, SaveValue | null>();

  /** For storage that does not wait. What one task writes is sent together. */
  write(changes: SaveChange[]): void {
    try {
      this.apply(changes);
    } catch (error) {
      throw new DOMException((error as Error).message, "QuotaExceededError");
    }
    if (!this.#unsent.size) queueMicrotask(() => this.#send());
    for (const change of changes) this.#unsent.set(...change);
  }

  /** Resolves once the host has stored the changes. */
  async commit(changes: SaveChange[]): Promise<void> {
    this.#send();
    const undo = this.apply(changes);
    try {
      await request("commit", { changes });
    } catch (error) {
      this.apply(undo, Infinity);
      throw error;
    }
  }

  async finish(): Promise<void> {
    while (this.unfinished.size) await Promise.allSettled(this.unfinished);
    this.#send();
  }

  #send(): void {
    if (this.#unsent.size) notify({ op: "save", changes: [...this.#unsent] });
    this.#unsent = new Map();
  }
}

export const saves = new Saves();
