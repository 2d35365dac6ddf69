import { base_url } from "../linking/context.js";
import { patch_constructor, patch_method } from "../patch.js";
import type { Realm } from "../realm.js";
import { report_missing } from "../report.js";
import { parse_url } from "../server/urls.js";

/** These fail by themselves; the host only hears of them. */
export function install_sockets(realm: Realm): void {
  function call<Result>(native: (...args: unknown[]) => Result, ...args: unknown[]): Result {
    const url = args.length ? parse_url(String(args[0]), base_url(realm))?.href : undefined;
    if (url) report_missing(url);
    return url ? native(url, ...args.slice(1)) : native(...args);
  }
  for (const name of ["WebSocket", "EventSource"]) patch_constructor(realm.scope, name, call<object>);
  patch_method(realm.scope.Navigator?.prototype, "sendBeacon", call);
}
