// What an opaque origin breaks or should not have. A feature that is gone fails a game's own test for it,
// where one that throws would stop the game.
import { report_missing } from "../report.js";
import { saves } from "../saves.js";
import { define, patch_constructor, patch_method } from "./patch.js";
import { rewrite_css } from "./rewrite_css.js";
import { ask_for } from "./urls.js";
import { attempt, Pending } from "./waiting.js";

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

  patch_constructor("FontFace", (construct, family: unknown, source: unknown, ...rest: unknown[]) => {
    const rewritten = typeof source === "string" ? attempt(() => rewrite_css(source), false) : source;
    return construct(family, rewritten instanceof Pending ? source : rewritten, ...rest);
  });
  // These fail by themselves; the host only hears of them.
  for (const name of ["WebSocket", "EventSource"]) {
    patch_constructor(name, (construct, url: unknown, ...rest: unknown[]) => {
      report_missing(String(url));
      return construct(url, ...rest);
    });
  }
  patch_method(navigator, "sendBeacon", (native, url: unknown, ...rest: unknown[]) =>
    native(ask_for(String(url))?.url ?? url, ...rest),
  );
}
