// IndexedDB as save records. `idb:["db"]` holds a database's schema, `idb:["db","store"]` a store's next
// automatic key, and `idb:["db","store",key]` a record.
import type { SaveChange, SaveValue } from "../../../saves/save_data.js";
import { from_bytes, to_bytes } from "./clone_bytes.js";
import type { RawDatabase, RawRecord, RawStore } from "./fake_internals.js";

interface Schema {
  version: number;
  stores: (Pick<RawStore, "name" | "keyPath"> & {
    autoIncrement: boolean;
    indexes: { name: string; keyPath: string | string[]; multiEntry: boolean; unique: boolean }[];
  })[];
}

const PREFIX = "idb:";
const name_of = (...parts: unknown[]): string => PREFIX + JSON.stringify(parts);

/** A key as JSON that no other key shares. */
function plain_key(key: unknown): unknown {
  if (typeof key === "string") return key;
  if (Array.isArray(key)) return key.map(plain_key);
  if (typeof key === "number") return { number: String(key) };
  if (key instanceof Date) return { date: key.getTime() };
  return { bytes: new Uint8Array(key as ArrayBuffer).join() };
}

/** The changes that delete a whole database. */
export function deletions(saved: Map<string, SaveValue>, database: string): SaveChange[] {
  const start = name_of(database).slice(0, -1);
  return [...saved.keys()].filter((name) => name.startsWith(start)).map((name) => [name, null]);
}

/** The changes that bring some keys of a store up to date. */
export async function store_changes(
  database: string,
  store: RawStore,
  keys: IDBValidKey[],
): Promise<SaveChange[]> {
  const changes: SaveChange[] =
    store.keyGenerator && keys.length
      ? [[name_of(database, store.name), String(store.keyGenerator.num)]]
      : [];
  for (const key of keys) {
    const record = store.records.get(key);
    changes.push([
      name_of(database, store.name, plain_key(key)),
      record ? await to_bytes([key, record.value]) : null,
    ]);
  }
  return changes;
}

/** The changes that write a whole database. */
export async function database_changes({
  name,
  version,
  rawObjectStores,
}: RawDatabase): Promise<SaveChange[]> {
  const stores = [...rawObjectStores.values()];
  const schema: Schema = {
    version,
    stores: stores.map(({ name, keyPath, keyGenerator, rawIndexes }) => ({
      name,
      keyPath,
      autoIncrement: !!keyGenerator,
      indexes: Array.from(rawIndexes.values(), ({ name, keyPath, multiEntry, unique }) => ({
        name,
        keyPath,
        multiEntry,
        unique,
      })),
    })),
  };
  const contents = stores.map((store) =>
    store_changes(
      name,
      store,
      Array.from(store.records.values(), ({ key }) => key),
    ),
  );
  return [[name_of(name), JSON.stringify(schema)], ...(await Promise.all(contents)).flat()];
}

/** Makes the saved databases in an empty factory. */
export async function restore(factory: IDBFactory, saved: Map<string, SaveValue>): Promise<void> {
  const schemas = new Map<string, Schema>();
  const records = new Map<string, RawRecord[]>();
  for (const [name, value] of saved) {
    if (!name.startsWith(PREFIX)) continue;
    const [database, store] = JSON.parse(name.slice(PREFIX.length)) as [string, string?];
    if (store === undefined) schemas.set(database, JSON.parse(value as string) as Schema);
    if (typeof value === "string") continue;
    const [key, content] = from_bytes(value) as [IDBValidKey, unknown];
    const list = records.get(name_of(database, store)) ?? [];
    list.push({ key, value: content });
    records.set(name_of(database, store), list);
  }
  for (const [database, { version, stores }] of schemas) {
    const request = factory.open(database, version);
    request.onupgradeneeded = () => {
      for (const { name, indexes, ...options } of stores) {
        const store = request.result.createObjectStore(name, options);
        const raw = (store as unknown as { _rawObjectStore: RawStore })._rawObjectStore;
        for (const record of records.get(name_of(database, name)) ?? []) raw.records.put(record);
        if (raw.keyGenerator) raw.keyGenerator.num = Number(saved.get(name_of(database, name)) ?? 0);
        for (const index of indexes) store.createIndex(index.name, index.keyPath, index);
      }
    };
    await new Promise((resolve, reject) => {
      request.onsuccess = () => resolve(request.result.close());
      request.onerror = () => reject(request.error);
    });
  }
}
