import { open_host } from "./browser.js";
import { kart_of } from "./kart_of.js";

/** In the game: runs the code that the host sends. `seen` is for a test's notes, and `ticks(n)` waits for so many. */
const AGENT = `
  self.seen = [];
  self.ticks = async (count) => { while (count--) await new Promise((resolve) => KateAPI.timer.on_tick.once(resolve)) };
  self.failure = (promise) => promise.then(() => "resolved", (error) => error.name);
  addEventListener("message", async ({ data, ports }) => {
    if (typeof data?.run !== "string") return;
    try { ports[0].postMessage({ value: await (0, eval)("(async () => {" + data.run + "})()") }) }
    catch (error) { ports[0].postMessage({ error: String(error) }) }
  });
  addEventListener("load", () => top.postMessage("loaded", "*"));`;

/** A `.kart` of one page. Each capability is given by its type, which is its reason too. */
export function kate_game(
  html,
  { bridges = [], capabilities = [], files, page = "/index.html", ...options } = {},
) {
  const edit = ({ platform, security }) => {
    Object.assign(platform, { bridges, html: page });
    security.capabilities = capabilities.map((type) => ({
      type,
      reason: type,
      max_size_mb: 1,
      optional: true,
    }));
  };
  return kart_of({ [page]: `<!doctype html><body style="margin:0">${html}`, ...files }, { ...options, edit });
}

/**
 * Mounts a cartridge at 800×480 as a host page's `game`, with its errors in `errors` and what it posts in `posted`.
 * `options` is source text, so that it can hold functions. `inside(code)` runs the body of an async function in the
 * game, and `until(code)` waits for an expression there to be true. One page serves a suite, unless a `host` is given.
 */
export async function play_kate(context, bytes, options = "{ persist: false }", host = undefined) {
  const page = host ?? (context.kate_page ??= await open_host(context.browser, context.server.url));
  await page.evaluate(
    async (url, options, agent) => {
      const screen = document.querySelector("#screen");
      await window.game?.unmount();
      Object.assign(screen.style, { width: "800px", height: "480px" });
      Object.assign(window, { posted: [], errors: [], onmessage: ({ data }) => posted.push(data) });
      const given = new Function(`return (${options})`)();
      const scripts = [agent, ...(given.scripts ?? [])];
      window.game = await cart.mount(await cart.open_cartridge(url), screen, { ...given, scripts });
      game.addEventListener("error", ({ message }) => errors.push(message));
    },
    context.server.put(bytes),
    options,
    AGENT,
  );
  await page.waitForFunction(`posted.includes("loaded")`);
  const inside = (run) =>
    page.evaluate(
      (run) =>
        new Promise((resolve, reject) => {
          const { port1, port2 } = new MessageChannel();
          port1.onmessage = ({ data }) => (data.error ? reject(new Error(data.error)) : resolve(data.value));
          game.frame.contentWindow[0].postMessage({ run }, "*", [port2]);
        }),
      run,
    );
  async function until(code) {
    const deadline = Date.now() + 20_000;
    while (!(await inside(`return !!(${code})`))) {
      if (Date.now() > deadline)
        throw new Error(
          `Waited in vain for ${code}, having seen ${await inside("return JSON.stringify(seen)")}`,
        );
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
  }
  /** Gives `seen` once it has so many notes, and empties it. */
  const notes = async (count) => (await until(`seen.length >= ${count}`), inside("return seen.splice(0)"));
  const send = (code, is_down) => page.evaluate((...key) => game.send_key(...key), code, is_down);
  return { page, inside, until, notes, send };
}

/** The real keyboard, by `KeyboardEvent.code`. It first clicks the game, as WebKit needs. */
export async function keyboard_of({ name }, { page, until }) {
  await page.mouse.click(790, 470);
  await until("document.hasFocus()");
  const drivers_keys = {
    Space: " ",
    // What Puppeteer calls Enter is the keypad's to Firefox.
    ...(name === "firefox" && { Enter: "\uE006" }),
    ...(name === "webkit" && { ShiftLeft: "\uE008" }),
  };
  const key_of = (code) =>
    drivers_keys[code] ?? code.replace(/^Key(.)$/, (_, letter) => letter.toLowerCase());
  const down = (code) => page.keyboard.down(key_of(code));
  const up = (code) => page.keyboard.up(key_of(code));
  return { down, up, tap: (code) => down(code).then(() => up(code)) };
}
