// WebKit sends a window one `pageshow` in its life, and the outermost has had it before the game's page is written.
import { listen } from "../listeners.js";
import type { Realm } from "../realm.js";

const { dispatchEvent } = EventTarget.prototype;

export function install_page_show(realm: Realm): void {
  const { scope } = realm;
  const { PageTransitionEvent } = scope;
  let has_shown = false;
  if (realm.frame) return;
  listen(realm, "pageshow", () => (has_shown = true));
  listen(realm, "load", () =>
    setTimeout(
      () => has_shown || dispatchEvent.call(scope, new PageTransitionEvent("pageshow", { bubbles: true })),
    ),
  );
}
