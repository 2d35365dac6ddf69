// IndexedDB in memory, whose transactions complete only once the host has stored them.
import * as fake from "fake-indexeddb";
import type { SaveChange } from "../../../saves/save_data.js";
import { define } from "../../patch.js";
import type { Realm } from "../../realm.js";
import { report_error } from "../../report.js";
import { saves } from "../saves.js";
import { database_changes, deletions, restore, store_changes } from "./database_records.js";
import type { RawFactory, RawStore, RawTransaction } from "./fake_internals.js";

// Engines keep copies of their downloads in these, which would crowd the saves out of the quota.
const DOWNLOAD_CACHES = ["UnityCache", "EM_PRELOAD_CACHE"];

const touched = new WeakMap<RawStore, Set<IDBValidKey>>();

/** The keys that have been written in a store. Only one transaction writes to a store at a time. */
function touched_keys(store: RawStore): Set<IDBValidKey> {
  const known = touched.get(store);
  if (known) return known;
  const keys = new Set<IDBValidKey>();
  touched.set(store, keys);
  const { records } = store;
  const { put, clear, delete: remove } = records;
  const note = <T extends { key: IDBValidKey }[]>(written: T): T => {
    for (const { key } of written) keys.add(key);
    return written;
  };
  records.put = (record, no_overwrite) => put.call(records, ...note<[typeof record]>([record]), no_overwrite);
  records.delete = (key) => note(remove.call(records, key));
  records.clear = () => note(clear.call(records));
  return keys;
}

function stores_of({ _scope, db }: RawTransaction): RawStore[] {
  return [..._scope].flatMap((name) => db._rawDatabase.rawObjectStores.get(name) ?? []);
}

async function changes_of(transaction: RawTransaction): Promise<SaveChange[]> {
  const database = transaction.db._rawDatabase;
  if (DOWNLOAD_CACHES.includes(database.name)) return [];
  if (transaction.mode === "versionchange")
    return [...deletions(saves.records, database.name), ...(await database_changes(database))];
  return (
    await Promise.all(
      stores_of(transaction).map((store) => store_changes(database.name, store, [...touched_keys(store)])),
    )
  ).flat();
}

function persist_transactions(on_error: (error: unknown) => void): void {
  const prototype = fake.IDBTransaction.prototype as unknown as RawTransaction;
  const { _start: step } = prototype;
  const begun = new WeakSet<RawTransaction>();
  prototype._start = function (this: RawTransaction) {
    if (this.mode === "readonly" || this._state === "finished") return step.call(this);
    if (!begun.has(this)) for (const store of stores_of(this)) touched_keys(store).clear();
    begun.add(this);
    if (this._requests.length) return step.call(this);
    Object.assign(this, { _started: true, _state: "committing" });
    changes_of(this)
      .then((changes) => (changes.length ? saves.commit(changes) : undefined))
      .then(
        () => step.call(this),
        (error: { code?: string }) => {
          this._abort(error.code === "quota" ? "QuotaExceededError" : "UnknownError");
          on_error(error);
        },
      )
      .catch(reportError);
  };
}

/** Has `unmount` wait for every transaction, and for what its last listener starts. */
function track_transactions(): void {
  const prototype = fake.IDBDatabase.prototype as unknown as {
    _createTransaction(...args: unknown[]): RawTransaction;
  };
  const { _createTransaction: create } = prototype;
  const track = (target: EventTarget, endings: string[]): void => {
    const ended = new Promise((resolve) =>
      endings.forEach((type) => target.addEventListener(type, () => setTimeout(resolve))),
    );
    saves.wait_for(ended);
  };
  prototype._createTransaction = function (...args) {
    const transaction = create.apply(this, args);
    if (transaction.mode !== "readonly") track(transaction, ["complete", "abort"]);
    return transaction;
  };
  for (const method of ["open", "deleteDatabase"] as const) {
    const start = fake.IDBFactory.prototype[method];
    fake.IDBFactory.prototype[method] = function (...args: [string]) {
      const request = start.apply(this, args);
      track(request, ["success", "error", "blocked"]);
      return request;
    };
  }
}

function start(): void {
  const factory = fake.indexedDB as RawFactory;
  restore(factory, saves.records).catch(report_error);
  persist_transactions(report_error);
  track_transactions();
  const databases = factory._databases;
  databases.delete = (name) => {
    saves.write(deletions(saves.records, name));
    return Map.prototype.delete.call(databases, name);
  };
}

let has_started = false;

export function install_indexed_db({ scope }: Realm): void {
  if (!has_started) start();
  has_started = true;
  for (const [name, value] of Object.entries(fake)) if (name !== "default") define(scope, name, value);
}
