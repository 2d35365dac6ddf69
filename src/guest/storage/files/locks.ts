import type { Realm } from "../../realm.js";
import { Refusal } from "../errors.js";
import { is_within } from "./entries.js";

interface Lock {
  path: string;
  mode: string;
  realm: Realm;
}

/** Handles of one of these modes may share a file with others of the same. */
const SHARED_MODES = ["siloed", "read-only", "readwrite-unsafe"];

const locks = new Set<Lock>();

/** Throws if anything at or under `path` is open, other than in the mode `sharing`. */
export function check_unlocked(path: string, sharing?: string): void {
  for (const lock of locks) {
    const { document } = lock.realm;
    if (document && !document.defaultView) locks.delete(lock);
    else if (is_within(lock.path, path) && lock.mode !== sharing)
      throw new Refusal("NoModificationAllowedError", `${lock.path} is open.`);
  }
}

/** Gives a way to release it. */
export function take_lock(realm: Realm, path: string, mode: string): () => void {
  check_unlocked(path, SHARED_MODES.includes(mode) ? mode : undefined);
  const lock = { path, mode, realm };
  locks.add(lock);
  return () => void locks.delete(lock);
}
