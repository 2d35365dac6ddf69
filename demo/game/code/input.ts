import type { Point } from "cart-fs/assets";
import type { Button } from "cart-fs/guest";

/** What the player can ask for. */
export type Command = "up" | "down" | "left" | "right" | "confirm" | "restart";

/** Kate's buttons, which the arrows, a gamepad and a touch pad all press. */
const BUTTONS: Partial<Record<Button, Command>> = {
  up: "up",
  down: "down",
  left: "left",
  right: "right",
  o: "confirm",
  x: "confirm",
  sparkle: "restart",
};

/** Further keys, for where a game hears the keyboard itself. In Kate it does not. */
const KEYS: Record<string, Command> = {
  KeyW: "up",
  KeyS: "down",
  KeyA: "left",
  KeyD: "right",
  Enter: "confirm",
  NumpadEnter: "confirm",
  Space: "confirm",
  KeyR: "restart",
};

const SWIPE_PIXELS = 24;

function direction_of(x: number, y: number): Command | undefined {
  if (Math.hypot(x, y) < SWIPE_PIXELS) return undefined;
  if (Math.abs(x) > Math.abs(y)) return x > 0 ? "right" : "left";
  return y > 0 ? "down" : "up";
}

function watch_buttons(send: (command: Command) => void): void {
  KateAPI.input.on_key_pressed.listen(({ key, is_repeat }) => {
    if (BUTTONS[key] && !is_repeat) send(BUTTONS[key]);
  });
}

function watch_keys(send: (command: Command) => void): void {
  addEventListener("keydown", (event) => {
    if (!KEYS[event.code] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    if (!event.repeat) send(KEYS[event.code]);
  });
}

function watch_swipes(send: (command: Command) => void): void {
  const pointer = KateAPI.pointer_input;
  let start: Point | undefined;
  pointer.on_down.listen(({ location }) => (start = { ...location }));
  pointer.on_moved.listen(({ x, y }) => {
    const direction = start && direction_of(x - start.x, y - start.y);
    if (!direction) return;
    start = undefined;
    send(direction);
  });
  pointer.on_up.listen(() => {
    if (start) send("confirm");
    start = undefined;
  });
}

/** Turns buttons, keys, swipes and taps into commands. */
export function watch_input(send: (command: Command) => void): void {
  watch_buttons(send);
  watch_keys(send);
  watch_swipes(send);
}
