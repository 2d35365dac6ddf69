// What we use of fake-indexeddb's insides, which is why its version is pinned.

export interface RawRecord {
  key: IDBValidKey;
  value: unknown;
}

export interface RawStore {
  name: string;
  keyPath: string | string[] | null;
  keyGenerator: { num: number } | null;
  rawIndexes: Map<string, { name: string; keyPath: string | string[]; multiEntry: boolean; unique: boolean }>;
  records: {
    get(key: IDBValidKey): RawRecord | undefined;
    values(): Iterable<RawRecord>;
    put(record: RawRecord, no_overwrite?: boolean): unknown;
    delete(key: unknown): RawRecord[];
    clear(): RawRecord[];
  };
}

export interface RawDatabase {
  name: string;
  version: number;
  rawObjectStores: Map<string, RawStore>;
}

export interface RawTransaction extends EventTarget {
  mode: IDBTransactionMode;
  db: { _rawDatabase: RawDatabase };
  _scope: Set<string>;
  _state: "active" | "inactive" | "committing" | "finished";
  _requests: unknown[];
  /** Runs the next request, or completes the transaction when there is none. */
  _start(): void;
  _abort(error_name: string): void;
}

export interface RawFactory extends IDBFactory {
  _databases: Map<string, RawDatabase>;
}
