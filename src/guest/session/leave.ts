// The game's frame may go nowhere. Going to another page asks the host for a new frame.
import type { FrameKind } from "../../bridge/frame_kinds.js";
import { hang_up, notify } from "../bridge.js";
import { live_realms } from "../realm.js";
import { saves } from "../storage/index.js";
import { packed_luggage, visit } from "./visit.js";

const { dispatchEvent } = EventTarget.prototype;
const { PageTransitionEvent } = globalThis;
let farewell: Promise<void> | undefined;

/** Whether the game has had its last events. */
export const has_unloaded = (): boolean => !!farewell;

async function unload(): Promise<void> {
  const realms = live_realms();
  for (const { scope } of realms) dispatchEvent.call(scope, new Event("beforeunload", { cancelable: true }));
  for (const { scope } of realms) {
    dispatchEvent.call(scope, new PageTransitionEvent("pagehide", { bubbles: true, cancelable: true }));
    dispatchEvent.call(scope, new Event("unload"));
  }
  await saves.finish();
}

/** Sends the events that games save on, which a frame that is removed would send too late, and awaits the saves. */
export function say_farewell(): Promise<void> {
  return (farewell ??= Promise.resolve().then(unload));
}

/** Shows the entry that `visit.luggage` has by then. */
export function leave(kind = visit.kind): void {
  if (has_unloaded()) return;
  void say_farewell().then(() => notify({ op: "navigate", kind, luggage: packed_luggage() }));
}

/** Starts this page again. Until the player has touched it, it is as if it had never run. */
export function start_over(kind: FrameKind): void {
  if (visit.is_touched) return leave(kind);
  saves.undo();
  notify({ op: "navigate", kind, luggage: packed_luggage() });
  hang_up();
}
