/** A window. In a worker it has no `document`, nor anything else that only windows have. */
export type Scope = Window & typeof globalThis;

/**
 * A global object in which the game's code runs: its page, a frame inside that, or a worker. One guest serves a
 * page and all the frames that are same-origin to it, so a feature takes what it patches, throws and hands out
 * from `scope`, and does so as it is installed, before the game can replace any of it.
 */
export interface Realm {
  readonly scope: Scope;
  /** Absent in a worker. */
  readonly document: Document | undefined;
  /** Its address, as the game sees it. */
  url: URL;
}

const realms = new Set<Realm>();

export function add_realm(realm: Realm): void {
  realms.add(realm);
}

/** The realms of this guest whose page is still shown, the outermost first. */
export function live_realms(): Realm[] {
  for (const realm of realms) if (realm.document && !realm.document.defaultView) realms.delete(realm);
  return [...realms];
}
