// These functions run in the game's pages, on both sides. They use nothing around them, and look nothing up
// once the game has started. `mount` may read their text for hints, so they name few features.
import { stop_clock } from "./clock.js";

/** Replaces the sources of chance, and gives a function that starts them anew from a number. */
function seed_chance(seed) {
  const { imul } = Math;
  const Bytes = Uint8Array;
  let state;
  // Mulberry32.
  function next() {
    state = (state + 0x6d2b79f5) | 0;
    let bits = imul(state ^ (state >>> 15), state | 1);
    bits ^= bits + imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  }
  Math.random = next;
  const { getRandomValues } = Crypto.prototype;
  Crypto.prototype.getRandomValues = function (array) {
    getRandomValues.call(this, array);
    const bytes = new Bytes(array.buffer, array.byteOffset, array.byteLength);
    for (let i = 0; i < bytes.length; i++) bytes[i] = next() * 256;
    return array;
  };
  const reseed = (number) => (state = imul(seed, 0x9e3779b1) ^ imul(number, 0x85ebca6b));
  reseed(0);
  return reseed;
}

/**
 * Emulated WebGL takes most of a game's time, so one that draws without pause skips the frames that no picture
 * shows. Gives a function to call before each frame.
 */
function skip_unseen_drawing() {
  const FRAMES_IN_FULL = 3;
  let [frames_in_a_row, has_drawn, skips] = [0, false, false];
  for (const type of [globalThis.WebGLRenderingContext, globalThis.WebGL2RenderingContext]) {
    for (const name of [
      "clear",
      "drawArrays",
      "drawElements",
      "drawArraysInstanced",
      "drawElementsInstanced",
    ]) {
      const draw = type?.prototype[name];
      if (!draw) continue;
      type.prototype[name] = function (...args) {
        has_drawn = true;
        if (!skips) draw.apply(this, args);
      };
    }
  }
  return (is_shown) => {
    frames_in_a_row = has_drawn ? frames_in_a_row + 1 : 0;
    has_drawn = false;
    skips = !is_shown && frames_in_a_row >= FRAMES_IN_FULL;
  };
}

/** The middle of what a player would click to begin, as "x,y", or "" if the markup has nothing to click. */
function find_button() {
  const STARTS = /\b(play|start|begin|new game|continue)\b/i;
  let first = "";
  for (const element of document.querySelectorAll("body *:not(canvas, a[target], a[href*='//'])")) {
    const is_clickable = element.onclick || element.matches("button, a[href], [type=button], [type=submit]");
    if (!is_clickable && getComputedStyle(element).cursor !== "pointer") continue;
    const { left, top, width, height } = element.getBoundingClientRect();
    const [x, y] = [(left + width / 2) | 0, (top + height / 2) | 0];
    if (!element.contains(document.elementFromPoint(x, y))) continue;
    if (STARTS.test(element.value || element.textContent)) return `${x},${y}`;
    first ||= `${x},${y}`;
  }
  return first;
}

/** Leaves what the script calls from outside under a name that no game will list or use. */
function offer_controls(advance, find_button) {
  const errors = [];
  let has_loaded = false;
  addEventListener("load", () => (has_loaded = true));
  // The browser does not report errors that the game's own handler cancels, but `mount` does.
  addEventListener("error", ({ error, message }) => message && errors.push(`${error?.message ?? message}`));
  addEventListener("unhandledrejection", ({ reason }) => errors.push(`${reason?.message ?? reason}`));
  const controls = {
    advance,
    find_button,
    has_loaded: () => has_loaded || document.readyState === "complete",
    errors: () => errors.join("\0"),
  };
  Object.defineProperty(globalThis, "compare controls", { value: controls, configurable: true });
}

/** The script that runs before the game. */
export function script_of({ seed, real_time }) {
  const reseed = `(${seed_chance})(${seed})`;
  const advance = real_time ? `void ${reseed}` : `(${stop_clock})(${reseed}, (${skip_unseen_drawing})())`;
  const source = `(${offer_controls})(${advance}, ${find_button});`;
  return source.replace(/^\s*(\/\/|\/\*\*).*\n/gm, "");
}
