/** What the player can ask for. */
export type Command = "up" | "down" | "left" | "right" | "confirm" | "restart";

const KEYS: Record<string, Command> = {
  ArrowUp: "up",
  ArrowDown: "down",
  ArrowLeft: "left",
  ArrowRight: "right",
  KeyW: "up",
  KeyS: "down",
  KeyA: "left",
  KeyD: "right",
  Enter: "confirm",
  NumpadEnter: "confirm",
  Space: "confirm",
  KeyR: "restart",
};

/** By their numbers in the standard gamepad layout. */
const BUTTONS: Record<number, Command> = {
  0: "confirm",
  8: "restart",
  9: "confirm",
  12: "up",
  13: "down",
  14: "left",
  15: "right",
};

const SWIPE_PIXELS = 24;
const STICK_TILT = 0.6;

function direction_of(x: number, y: number, least: number): Command | undefined {
  if (Math.hypot(x, y) < least) return undefined;
  if (Math.abs(x) > Math.abs(y)) return x > 0 ? "right" : "left";
  return y > 0 ? "down" : "up";
}

function watch_keys(send: (command: Command) => void): void {
  addEventListener("keydown", (event) => {
    if (!KEYS[event.code] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    if (!event.repeat) send(KEYS[event.code]);
  });
}

function watch_swipes(send: (command: Command) => void): void {
  let start: PointerEvent | undefined;
  addEventListener("pointerdown", (event) => (start = event));
  addEventListener("pointermove", ({ x, y }) => {
    const direction = start && direction_of(x - start.x, y - start.y, SWIPE_PIXELS);
    if (!direction) return;
    start = undefined;
    send(direction);
  });
  addEventListener("pointerup", () => {
    if (start) send("confirm");
    start = undefined;
  });
}

function watch_gamepads(send: (command: Command) => void, held = new Set<Command | undefined>()): void {
  // Firefox has no gamepads on a plain http: page.
  const pads = navigator.getGamepads?.().filter((pad) => pad !== null) ?? [];
  const pressed = new Set(
    pads.flatMap(({ axes: [x = 0, y = 0], buttons }) => [
      direction_of(x, y, STICK_TILT),
      ...buttons.map((button, index) => (button.pressed ? BUTTONS[index] : undefined)),
    ]),
  );
  for (const command of pressed) if (command && !held.has(command)) send(command);
  requestAnimationFrame(() => watch_gamepads(send, pressed));
}

/** Turns keys, swipes, taps and gamepads into commands. */
export function watch_input(send: (command: Command) => void): void {
  watch_keys(send);
  watch_swipes(send);
  watch_gamepads(send);
}
