import type { DBSchema } from "idb";
import { check_quota, record_size, type SaveChange, type SaveValue } from "../saves/save_data.js";
import { Database, keys_of } from "./database.js";

interface Schema extends DBSchema {
  records: { key: [save_key: string, key: string]; value: SaveValue };
  /** Bytes used under each save key. */
  usage: { key: string; value: number };
}

// Apart from any library, so that a game has the same saves from a URL as when it is installed.
const database = /* @__PURE__ */ new Database<Schema>("cart-fs-saves", ["records", "usage"]);

export function read_saves(save_key: string): Promise<Map<string, SaveValue>> {
  return database.run("readonly", async (transaction) => {
    const records = transaction.objectStore("records");
    const [keys, values] = await Promise.all([
      records.getAllKeys(keys_of(save_key)),
      records.getAll(keys_of(save_key)),
    ]);
    return new Map(keys.map(([, key], i) => [key, values[i]]));
  });
}

/** Checks the quota against what is stored, since another tab may be writing too. Each key may occur once. */
export function write_saves(
  save_key: string,
  changes: SaveChange[],
  { quota = Infinity, replace = false } = {},
): Promise<void> {
  return database.run("readwrite", async (transaction) => {
    const [records, usage] = [transaction.objectStore("records"), transaction.objectStore("usage")];
    if (replace) await Promise.all([records.delete(keys_of(save_key)), usage.delete(save_key)]);
    const used = (await usage.get(save_key)) ?? 0;
    const before = await Promise.all(changes.map(([key]) => records.get([save_key, key])));
    const growth = changes.reduce(
      (sum, [key, value], i) => sum + record_size(key, value) - record_size(key, before[i]),
      0,
    );
    check_quota(used, growth, quota);
    await Promise.all(
      changes.map(async ([key, value]) =>
        value === null ? records.delete([save_key, key]) : records.put(value, [save_key, key]),
      ),
    );
    await (used + growth ? usage.put(used + growth, save_key) : usage.delete(save_key));
  });
}

export async function saves_size(): Promise<number> {
  const sizes = await database.run("readonly", (transaction) => transaction.objectStore("usage").getAll());
  return sizes.reduce((sum, size) => sum + size, 0);
}
