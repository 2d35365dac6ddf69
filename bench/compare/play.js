import { setTimeout as sleep } from "node:timers/promises";
import { within } from "./browser.js";
import { script_of } from "./in_game.js";

/** Game time for which a key or button is held, and that passes after it. */
const PRESS = 75;
/** Real time for loads and decoders, which no clock of ours can step. `patience` multiplies it. */
const SETTLE = { load: 60, step: 4, picture: 20 };
/** Game time that is drawn in full before a picture. */
const EXPOSURE = 50;
const LONGEST_STEP = 200;
const CONTROLS = 'this["compare controls"]';

/** Rejects for a frame that has just gone, where Puppeteer throws at once. */
const evaluate = async (frame, code) => frame.evaluate(code);

/** Calls one of the controls in each frame that has them, and gives the answers. */
async function in_frames(page, call) {
  const answers = [];
  for (const frame of page.frames()) {
    // A frame that was refused its page may have nothing to evaluate in, and would never answer.
    if (!frame.url() && !(await within(200, evaluate(frame, "true")).catch(() => {}))) continue;
    const answer = await evaluate(frame, `${CONTROLS}?.${call}`).catch(() => {});
    if (answer !== undefined) answers.push(answer);
  }
  return answers;
}

async function wait_for_load(page, { real_time }) {
  // A page that calls `document.write` late and never closes stays loading.
  for (let polls = 0; polls < (real_time ? 1000 : 100); polls++) {
    const states = await in_frames(page, "has_loaded()");
    if (states.length && states.every(Boolean)) return;
    await sleep(20);
  }
}

/** Takes the game through its steps, and gives the pictures. */
async function take_steps(page, settings, patience) {
  const pictures = [];
  async function wait(milliseconds, is_shown = false) {
    if (settings.real_time) return sleep(milliseconds);
    for (let left = milliseconds; left > 0; left -= LONGEST_STEP) {
      await in_frames(page, `advance(${Math.min(left, LONGEST_STEP)}, ${is_shown})`);
      await sleep(SETTLE.step * patience);
    }
  }
  async function let_load() {
    await wait_for_load(page, settings);
    await sleep(SETTLE.load * patience);
  }
  async function press(device, key) {
    await device.down(key);
    await wait(PRESS);
    await device.up(key);
    await sleep(SETTLE.step * patience);
    await wait(PRESS);
  }
  const actions = {
    wait,
    // Firefox's driver knows the space bar only by its character.
    key: (key) => press(page.keyboard, key === "Space" ? " " : key),
    click: (x, y) => page.mouse.move(x, y).then(() => press(page.mouse)),
    async button() {
      const [place] = await in_frames(page, "find_button()");
      if (!place) return;
      await page.mouse.click(...place.split(",").map(Number));
      // It may lead to another page.
      await sleep(SETTLE.load * patience);
      await let_load();
      await wait(2 * PRESS);
    },
    async picture() {
      await wait(EXPOSURE, true);
      await sleep(SETTLE.picture * patience);
      const quickly = page.browser().protocol === "cdp" && { optimizeForSpeed: true };
      pictures.push(await page.screenshot({ captureBeyondViewport: false, ...quickly }));
    },
  };
  while (!page.isClosed() && page.browser().connected && !(await in_frames(page, "has_loaded()")).length)
    await sleep(10);
  await let_load();
  for (const [action, ...args] of settings.steps) await actions[action](...args);
  return pictures;
}

/** Plays one side, which `open` starts. A hang or a crash is a `failure`, and is not thrown. */
export async function play(bench, game, open, patience) {
  const { settings } = game;
  const seen = { errors: new Set(), missing: new Set(), restarts: 0 };
  const waits = settings.steps.reduce((sum, [action, time]) => sum + (action === "wait" ? time : 0), 0);
  const timeout = waits + (settings.real_time ? 90_000 : 45_000);
  const outcome = (rest) => ({
    errors: [...seen.errors],
    missing: [...seen.missing],
    restarts: seen.restarts,
    ...rest,
  });
  return bench.browser
    .in_page(timeout, async (page) => {
      page.on("pageerror", (error) => seen.errors.add(String(error?.message ?? error)));
      // As in the sandbox, `confirm` answers no.
      page.on("dialog", (dialog) => dialog.dismiss().catch(() => {}));
      // A tab that another covers gets no frames, and so no input.
      page.on("popup", (popup) =>
        popup
          ?.close()
          .then(() => page.bringToFront())
          .catch(() => {}),
      );
      const collect = await open(bench, game, page, script_of(settings), seen);
      let pictures;
      for (let restarts; restarts !== seen.restarts;) {
        restarts = seen.restarts;
        pictures = await take_steps(page, settings, patience);
      }
      await collect?.();
      for (const errors of await in_frames(page, "errors()"))
        for (const message of errors.split("\0").filter(Boolean)) seen.errors.add(message);
      return outcome({ pictures });
    })
    .catch((error) => outcome({ pictures: [], restarts: 0, failure: error.message.split("\n")[0] }));
}
