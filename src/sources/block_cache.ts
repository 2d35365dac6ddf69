import type { Bytes } from "../fs/cart_fs.js";

export const DEFAULT_CACHE_BUDGET = 2 ** 25;

export interface Block {
  bytes: Bytes;
  /** Removes the block from its store. */
  forget(): void;
}

/** One memory budget for the blocks of many stores. The least recently used go first. */
export class BlockCache {
  readonly budget: number;
  readonly #blocks = new Set<Block>();
  #newest: Block | undefined;
  #used = 0;

  constructor(budget = DEFAULT_CACHE_BUDGET) {
    this.budget = budget;
  }

  get room(): number {
    return this.budget - this.#used;
  }

  add(block: Block): void {
    this.#blocks.add((this.#newest = block));
    this.#used += block.bytes.length;
    for (const oldest of this.#blocks) {
      if (this.#used <= this.budget) break;
      this.remove(oldest);
    }
  }

  touch(block: Block): void {
    if (block !== this.#newest && this.#blocks.delete(block)) this.#blocks.add((this.#newest = block));
  }

  remove(block: Block): void {
    if (!this.#blocks.delete(block)) return;
    if (block === this.#newest) this.#newest = undefined;
    this.#used -= block.bytes.length;
    block.forget();
  }
}
