// A key that scrolls nothing in the game would go on to scroll the host's page.
import { is_element } from "../linking/dom.js";
import { after_listeners, listen } from "../listeners.js";
import { define } from "../patch.js";
import { realm_of, type Realm } from "../realm.js";
import { playback } from "./state.js";

type Way = [axis: "x" | "y", step: 1 | -1];

const WAYS = new Map<string, Way>([
  ["ArrowLeft", ["x", -1]],
  ["ArrowRight", ["x", 1]],
  ["ArrowUp", ["y", -1]],
  ["ArrowDown", ["y", 1]],
  ["PageUp", ["y", -1]],
  ["PageDown", ["y", 1]],
  ["Home", ["y", -1]],
  ["End", ["y", 1]],
  [" ", ["y", 1]],
]);
const TAKES_SPACE = "input,textarea,select,button,summary,audio[controls],video[controls]";
const TAKES_ARROWS =
  "input:not([type=button],[type=submit],[type=reset],[type=image],[type=checkbox]),textarea,select,audio[controls],video[controls]";

const { getComputedStyle } = globalThis;
const { preventDefault, stopPropagation } = Event.prototype;

function has_room(box: Element, style: CSSStyleDeclaration, [axis, step]: Way): boolean {
  const [at, range] =
    axis === "x"
      ? [box.scrollLeft, box.scrollWidth - box.clientWidth]
      : [box.scrollTop, box.scrollHeight - box.clientHeight];
  const is_reversed =
    axis === "x"
      ? style.direction === "rtl" || style.writingMode.endsWith("rl") || style.flexDirection === "row-reverse"
      : style.flexDirection === "column-reverse";
  const position = at < 0 || (at === 0 && is_reversed) ? at + range : at;
  return (step > 0 ? range - position : position) >= 1;
}

/** Whether the element, or anything around it in the game, can scroll that way. */
function can_scroll(start: Element, way: Way): boolean {
  const overflow = way[0] === "x" ? "overflowX" : "overflowY";
  const { body, documentElement: root, scrollingElement } = start.ownerDocument;
  const root_style = getComputedStyle(root);
  // The viewport takes its overflow from one of these.
  const outer = root_style[overflow] === "visible" && body ? body : root;
  for (let box: Element | undefined = start; box && box !== root;) {
    const style = getComputedStyle(box);
    if (box !== outer && /auto|scroll/.test(style[overflow]) && has_room(box, style, way)) return true;
    box = box.assignedSlot ?? box.parentElement ?? (box.parentNode as ShadowRoot | null)?.host;
  }
  const is_locked = /hidden|clip/.test(getComputedStyle(outer)[overflow]);
  if (!is_locked && has_room(scrollingElement ?? root, root_style, way)) return true;
  const frame = realm_of(start)?.frame;
  return !!frame && can_scroll(frame, way);
}

/** After the game's listeners, which may pass over a key that is cancelled. */
function cancel_last(event: Event): void {
  after_listeners(event, () => preventDefault.call(event));
  define(event, "stopPropagation", () => {
    if (event.eventPhase === Event.CAPTURING_PHASE) preventDefault.call(event);
    stopPropagation.call(event);
  });
}

export function install_scroll_keys(realm: Realm): void {
  let clicked: EventTarget | undefined;
  listen(realm, "pointerdown", (event) => ([clicked] = event.composedPath()));

  function on_key(event: KeyboardEvent): void {
    const { key, type, isTrusted, altKey, ctrlKey, metaKey, shiftKey } = event;
    const [target] = event.composedPath();
    const known = WAYS.get(key);
    // Cancelling the `keydown` of a space would cost the game its `keypress`.
    const is_its_turn = (key === " ") === (type === "keypress");
    if (!known || !is_its_turn || !isTrusted || altKey || ctrlKey || metaKey || !is_element(target)) return;
    if ((target as HTMLElement).isContentEditable || target.matches(key === " " ? TAKES_SPACE : TAKES_ARROWS))
      return;
    // With nothing in focus, a browser scrolls what was clicked last.
    const is_unfocused = target === target.ownerDocument.body;
    const start = is_unfocused && is_element(clicked) && clicked.isConnected ? clicked : target;
    if (can_scroll(start, key === " " && shiftKey ? ["y", -1] : known)) return;
    if (playback.is_paused) event.preventDefault();
    else cancel_last(event);
  }
  listen(realm, "keydown", on_key);
  listen(realm, "keypress", on_key);
}
