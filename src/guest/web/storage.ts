import { SESSION_PREFIX } from "../../saves/save_data.js";
import { saves } from "../saves.js";
import { define } from "./patch.js";

const areas = new WeakMap<object, Area>();

/** The records of one kind of storage. */
class Area {
  #keys: string[] | undefined;

  constructor(readonly prefix: string) {}

  get keys(): string[] {
    const { prefix } = this;
    return (this.#keys ??= [...saves.records.keys()]
      .filter((key) => key.startsWith(prefix))
      .map((key) => key.slice(prefix.length)));
  }

  get(key: string): string | null {
    return (saves.records.get(this.prefix + key) as string | undefined) ?? null;
  }

  set(keys: string[], value: string | null): void {
    const changed = keys.filter((key) => this.get(key) !== value);
    if (value === null || changed.some((key) => this.get(key) === null)) this.#keys = undefined;
    if (changed.length) saves.write(changed.map((key) => [this.prefix + key, value]));
  }
}

const area_of = (storage: object): Area => areas.get(storage) as Area;

// It takes the place of the browser's class, since games add helpers to its prototype and call through it.
class Storage {
  get length(): number {
    return area_of(this).keys.length;
  }

  key(index: number): string | null {
    return area_of(this).keys[index >>> 0] ?? null;
  }

  getItem(key: unknown): string | null {
    return area_of(this).get(String(key));
  }

  setItem(key: unknown, value: unknown): void {
    area_of(this).set([String(key)], String(value));
  }

  removeItem(key: unknown): void {
    area_of(this).set([String(key)], null);
  }

  clear(): void {
    area_of(this).set(area_of(this).keys, null);
  }

  get [Symbol.toStringTag](): string {
    return "Storage";
  }
}

function create_storage(area: Area): Storage {
  const item = (key: string | symbol): string | null => (typeof key === "string" ? area.get(key) : null);
  const put = (key: string | symbol, value: string | null): true => {
    if (typeof key === "string") area.set([key], value);
    return true;
  };
  const storage: Storage = new Proxy(new Storage(), {
    get: (target, key) => (key in target ? Reflect.get(target, key, storage) : (item(key) ?? undefined)),
    set: (_, key, value) => put(key, String(value)),
    defineProperty: (_, key, { value }) => put(key, String(value)),
    deleteProperty: (_, key) => put(key, null),
    has: (target, key) => key in target || item(key) !== null,
    ownKeys: () => area.keys,
    getOwnPropertyDescriptor: (_, key) =>
      item(key) === null
        ? undefined
        : { value: item(key), writable: true, enumerable: true, configurable: true },
  });
  areas.set(storage, area);
  return storage;
}

export function install_storage(): void {
  define(window, "Storage", Storage);
  for (const [name, prefix] of [
    ["localStorage", "local:"],
    ["sessionStorage", SESSION_PREFIX],
  ]) {
    const storage = create_storage(new Area(prefix));
    // As in browsers, assigning to it does nothing.
    Object.defineProperty(window, name, {
      get: () => storage,
      set() {},
      configurable: true,
      enumerable: true,
    });
  }
}
