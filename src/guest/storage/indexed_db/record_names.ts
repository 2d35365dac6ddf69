// IndexedDB as save records. `idb:["db"]` holds a database's schema, `idb:["db","store"]` a store's last
// automatic key, and `idb:["db","store",key]` a record, as the encoded value `[key, value]`.
import { saves } from "../saves.js";
import { array_of, report_unreadable } from "../unreadable.js";
import { tag_of } from "../values/kind.js";

const PREFIX = "idb:";

export interface SavedName {
  name: string;
  /** The database, then the store and the key where it has them. */
  path: [database: string, store?: string, key?: unknown];
}

export const name_of = (...path: unknown[]): string => PREFIX + JSON.stringify(path);

/** A key as JSON that no other key shares. */
export function plain_key(key: unknown): unknown {
  if (typeof key === "string") return key;
  if (Array.isArray(key)) return key.map(plain_key);
  if (typeof key === "number") return { number: String(key) };
  if (tag_of(key) === "Date") return { date: (key as Date).getTime() };
  return { bytes: new Uint8Array(key as ArrayBuffer).join() };
}

/** Every database's records. Release 0.1 wrote a name as a number where the game had given one. */
export function saved_names(): SavedName[] {
  return saves.names(PREFIX).flatMap((json) => {
    try {
      const path = array_of(json).map((part, i) => (i < 2 ? String(part) : part));
      return { name: PREFIX + json, path: path as SavedName["path"] };
    } catch (error) {
      report_unreadable(PREFIX + json, error);
      return [];
    }
  });
}

/** The records of one store, with its last automatic key. */
export function names_in_store(database: string, store: string): string[] {
  const start = JSON.stringify([database, store]).slice(0, -1);
  return saves.names(PREFIX).flatMap((json) => (json.startsWith(start) ? PREFIX + json : []));
}
