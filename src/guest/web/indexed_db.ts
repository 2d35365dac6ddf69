import { load_extension } from "../load_extension.js";
import { report_error } from "../report.js";
import { saves } from "../saves.js";
import { define } from "./patch.js";

/** Stands in for a request that can be made only later, and passes on what was done to it meanwhile. */
function request_to_come(coming: Promise<IDBOpenDBRequest>): IDBOpenDBRequest {
  const early: ((request: IDBOpenDBRequest) => unknown)[] = [];
  let real: IDBOpenDBRequest | undefined;
  void coming.then((request) => {
    real = request;
    for (const act of early) act(request);
  }, report_error);
  const later = (act: (request: IDBOpenDBRequest) => unknown): true => {
    if (real) act(real);
    else early.push(act);
    return true;
  };
  return new Proxy(Object.create(IDBOpenDBRequest.prototype) as IDBOpenDBRequest, {
    set: (_, key, value) => later((request) => Reflect.set(request, key, value)),
    get(_, key) {
      if (key !== "addEventListener" && key !== "removeEventListener")
        return real ? Reflect.get(real, key) : key === "readyState" ? "pending" : undefined;
      return (...args: Parameters<EventTarget["addEventListener"]>) =>
        later((request) => (request as EventTarget)[key](...args));
    },
  });
}

/** Loads the emulation now when the game's code names IndexedDB, and otherwise on first use. */
export async function install_indexed_db(is_needed: boolean): Promise<void> {
  let loading: Promise<IDBFactory> | undefined;
  const load = (): Promise<IDBFactory> =>
    (loading ??= load_extension("indexed_db").then(async ({ create_indexed_db }) => {
      const globals = await create_indexed_db(saves, report_error);
      for (const [name, value] of Object.entries(globals)) define(globalThis, name, value);
      return globals.indexedDB;
    }));
  const native = indexedDB;
  define(globalThis, "indexedDB", {
    open: (...args: [string, number?]) => request_to_come(load().then((factory) => factory.open(...args))),
    deleteDatabase: (name: string) => request_to_come(load().then((factory) => factory.deleteDatabase(name))),
    databases: async () => (await load()).databases(),
    cmp: (a: unknown, b: unknown) => native.cmp(a, b),
  });
  if (is_needed) await load();
}
