import type { Realm } from "../realm.js";
import { define_getter, define_members, expose } from "./interfaces.js";
import { saves } from "./saves.js";

/** `navigator.storage`, which a frame that is not a secure context lacks altogether. */
export function install_storage_manager({ scope, document }: Realm): void {
  class StorageManager {}
  define_members(StorageManager.prototype, {
    estimate: async (): Promise<StorageEstimate> => ({ usage: saves.used, quota: saves.quota }),
    persisted: async (): Promise<boolean> => false,
    ...(document && { persist: async (): Promise<boolean> => false }),
  });
  expose(scope, "StorageManager", StorageManager);
  const manager = new StorageManager();
  define_getter(Object.getPrototypeOf(scope.navigator) as object, "storage", () => manager);
}
