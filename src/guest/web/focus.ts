import { listen } from "../listeners.js";
import type { Realm } from "../realm.js";
import { visit } from "../session/visit.js";

const { hasFocus } = globalThis.Document?.prototype ?? {};
const served = new WeakSet<Document>();

/** Browsers ignore `autofocus` in a frame of another origin. As they do elsewhere, this heeds it once. */
export function autofocus({ document }: Realm): void {
  if (!document || served.has(document) || !(visit.may_focus || hasFocus.call(document))) return;
  for (const element of document.querySelectorAll<HTMLElement>("[autofocus]")) {
    if (document.activeElement === document.body) element.focus();
    if (document.activeElement !== document.body) return void served.add(document);
  }
}

export function install_focus(realm: Realm): void {
  const { scope } = realm;
  const { focus } = scope;
  for (const type of ["pointerdown", "keydown"] as const)
    listen(realm, type, ({ isTrusted }) => (visit.is_touched ||= isTrusted));
  // A canvas that cancels `mousedown` would otherwise never get the keyboard.
  listen(realm, "pointerdown", () => hasFocus.call(realm.document) || focus.call(scope));
  for (const type of ["DOMContentLoaded", "focus"] as const) listen(realm, type, () => autofocus(realm));
}
