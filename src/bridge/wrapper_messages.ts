// What the wrapper frame says and hears. It runs nothing of the game's, so the host trusts it.

/** From the host: make the game's frame anew, with these attributes, and run this guest in it. */
export interface WrapperOrder {
  attributes: Record<string, string>;
  code: string;
}

/** To the host. `page` comes with that page's end of the bridge; `refused` means that a policy is in the way. */
export type WrapperNews =
  { op: "ready"; mutes_errors: boolean } | { op: "refused" | "page" } | { op: "blocked"; url: string };

/** From the game: it has moved to this place in its history. */
export interface HistoryMove {
  position: number;
  is_new: boolean;
}

/** To the game: the place in its history that the player has gone to, or a key that went to the wrapper. */
export type WrapperWord = { position: number } | { missed: KeyboardEventInit };
