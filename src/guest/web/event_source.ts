import { base_url } from "../linking/context.js";
import { define, patch_constructor } from "../patch.js";
import type { Realm } from "../realm.js";
import { report_missing } from "../report.js";
import { parse_url } from "../server/urls.js";

/** WebKit throws for an address that the policy forbids. This one is allowed, and fails as no stream of events. */
const NO_STREAM = "data:,";

export function install_event_source(realm: Realm): void {
  patch_constructor(realm.scope, "EventSource", (construct, ...args: unknown[]) => {
    const url = args.length ? parse_url(String(args[0]), base_url(realm))?.href : undefined;
    if (!url) return construct(...args);
    report_missing(url);
    const source = construct(NO_STREAM, ...args.slice(1));
    define(source, "url", url);
    return source;
  });
}
