import type { Needs } from "./survey.js";
import type { place } from "./web/urls.js";

/** A worker's first message, with its end of the bridge. */
export interface WorkerSetup {
  code: string;
  needs: Needs;
  place: Omit<typeof place, "url">;
  /** The script, and its text when the game made it itself. */
  url: string;
  text: string | undefined;
  /** What the worker's own URLs resolve against. */
  base: string;
  is_module: boolean;
}

export const WORKER_FAILED = "cart-fs: the worker could not start";
