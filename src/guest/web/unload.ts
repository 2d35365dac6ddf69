import { notify } from "../bridge.js";
import { listen } from "../listeners.js";
import type { Realm } from "../realm.js";
import { has_unloaded } from "../session/leave.js";
import { packed_luggage, visit } from "../session/visit.js";

export function install_unload(realm: Realm): void {
  // A game that has had these from us must not have them again as its frame is removed.
  for (const type of ["beforeunload", "pagehide", "unload"] as const)
    listen(realm, type, (event) => event.isTrusted && has_unloaded() && event.stopImmediatePropagation());
  if (realm.frame) return;
  listen(realm, "pagehide", ({ isTrusted }) => {
    if (isTrusted) notify({ op: "leaving", kind: visit.kind, luggage: packed_luggage() });
  });
}
