// What an opaque origin breaks or should not have. A feature that is gone fails a game's own test for it,
// where one that throws would stop the game.
import { saves } from "../saves.js";
import { define } from "./patch.js";

function remove(owner: object | undefined, ...names: string[]): void {
  for (; owner; owner = Object.getPrototypeOf(owner) as object | undefined)
    for (const name of names) Reflect.deleteProperty(owner, name);
}

export function install_platform(): void {
  remove(
    globalThis,
    "caches",
    "cookieStore",
    "SharedWorker",
    "openDatabase",
    "requestFileSystem",
    "webkitRequestFileSystem",
  );
  remove(navigator, "serviceWorker", "locks", "storageBuckets");
  // No policy covers WebRTC. A frame of the game's own would have it again, so this only raises the bar.
  remove(globalThis, "RTCPeerConnection", "webkitRTCPeerConnection", "mozRTCPeerConnection");
  define(navigator, "storage", {
    estimate: async () => ({ usage: saves.used, quota: saves.quota }),
    persist: async () => false,
    persisted: async () => false,
  });
}
