import { base_url } from "../linking/context.js";
import { patch_method } from "../patch.js";
import type { Realm } from "../realm.js";
import { report_missing } from "../report.js";
import { parse_url } from "../server/urls.js";

/** A beacon fails by itself; the host only hears of it. */
export function install_beacon(realm: Realm): void {
  patch_method(realm.scope.Navigator?.prototype, "sendBeacon", (native, ...args: unknown[]) => {
    const url = args.length ? parse_url(String(args[0]), base_url(realm))?.href : undefined;
    if (!url) return native(...args);
    report_missing(url);
    return native(url, ...args.slice(1));
  });
}
