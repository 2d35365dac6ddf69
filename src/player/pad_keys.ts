export const DIRECTIONS = ["up", "right", "down", "left"] as const;

export type Direction = (typeof DIRECTIONS)[number];

/** Each is a `KeyboardEvent.code`. */
export interface PadKeys {
  directions: Record<Direction, string>;
  /** By label, the most used first. */
  buttons: [label: string, code: string][];
}

const ARROWS = { up: "ArrowUp", right: "ArrowRight", down: "ArrowDown", left: "ArrowLeft" };
const WEB_BUTTONS = "Space Enter KeyZ KeyX";
const KATE_BUTTONS = "O=KeyZ X=KeyX ✦=KeyC Menu=ShiftLeft R=KeyS L=KeyA";

const is_direction = (name: string): name is Direction => Object.hasOwn(ARROWS, name);

function pairs_of(text: string): [string, string][] {
  return (text.match(/[^\s,]+/g) ?? []).map((word) => {
    const [name, code] = word.split("=");
    return code ? [name, code] : [name.replace(/^(Key|Digit)(?=.$)/, ""), name];
  });
}

/** Reads `"up=KeyW Jump=Space KeyE"`. Buttons that are named take the place of all the usual ones. */
export function pad_keys(text: string, is_for_kate: boolean): PadKeys {
  const pairs = pairs_of(text);
  const buttons = pairs.filter(([name]) => !is_direction(name));
  return {
    directions: { ...ARROWS, ...Object.fromEntries(pairs.filter(([name]) => is_direction(name))) },
    buttons: buttons.length ? buttons : pairs_of(is_for_kate ? KATE_BUTTONS : WEB_BUTTONS),
  };
}
