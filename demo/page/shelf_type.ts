import type { Library } from "cart-fs";

/** The library, and the page's view of it. */
export interface Shelf {
  library: Library;
  /** Shows what the library holds now, with this cartridge selected if one is named. */
  refresh(id?: string): Promise<void>;
}
