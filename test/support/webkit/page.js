// A Puppeteer page over WebDriver. Arguments and results travel as JSON, and of its events only `close` is heard.
import { EventEmitter } from "node:events";
import { writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

/** Starts an expression, if there is one, and waits a little: a promise that never settles must not hold up the driver. */
const poll = (id, expression) => `const __jobs = (self.__jobs ??= {});
  ${expression ? `__jobs[${id}] = (async () => JSON.stringify({ value: await (${expression}\n) }))().catch((error) => JSON.stringify({ error: String(error) }));` : ""}
  Promise.race([__jobs[${id}] ?? '{"error":"The page navigated."}', new Promise((resolve) => setTimeout(resolve, 100, null))]).then(arguments[0]);`;

const KEYS = {
  Tab: "\uE004",
  Enter: "\uE006",
  Escape: "\uE00C",
  Space: " ",
  ArrowLeft: "\uE012",
  ArrowUp: "\uE013",
  ArrowRight: "\uE014",
  ArrowDown: "\uE015",
};

const literal = (value) => JSON.stringify(value) ?? "undefined";

function source_of(code, values) {
  if (typeof code === "function") return `(${code})(${values.map(literal)})`;
  try {
    new Function(`return (${code}\n)`);
    return code;
  } catch {
    // Statements. Not the rule, since a page's policy may forbid it.
    return `(0, eval)(${literal(code)})`;
  }
}

/** `call` sends a command to this page's window. */
export function create_page(call) {
  let last_id = 0;
  const events = new EventEmitter();
  const act = (type, ...actions) => call("POST", "/actions", { actions: [{ type, id: type, actions }] });
  const key = (type, name) => ({ type, value: KEYS[name] ?? name });
  const move = (x, y) => ({ type: "pointerMove", x: Math.round(x), y: Math.round(y) });
  const [down, up] = ["pointerDown", "pointerUp"].map((type) => ({ type, button: 0 }));

  const page = {
    async evaluate(code, ...values) {
      const id = ++last_id;
      for (let source = source_of(code, values); ; source = null) {
        const answer = JSON.parse(
          await call("POST", "/execute/async", { script: poll(id, source), args: [] }),
        );
        if (answer?.error) throw new Error(answer.error);
        if (answer) return answer.value;
      }
    },
    async waitForFunction(code) {
      for (let tries = 0; !(await page.evaluate(`!!(${source_of(code, [])})`)); await sleep(20))
        if (++tries > 1500) throw new Error(`Waited in vain for ${code}`);
    },
    $eval: (selector, code) => page.evaluate(`(${code})(document.querySelector(${literal(selector)}))`),
    goto: (url) => call("POST", "/url", { url }),
    reload: () => call("POST", "/refresh"),
    title: () => call("GET", "/title"),
    bringToFront: () => call("GET", "/window"),
    async screenshot({ path, encoding } = {}) {
      const base64 = await call("GET", "/screenshot");
      if (path) writeFileSync(path, base64, "base64");
      return encoding ? base64 : Buffer.from(base64, "base64");
    },
    async setViewport({ width, height }) {
      const [dx, dy] = await page.evaluate("[outerWidth - innerWidth, outerHeight - innerHeight]");
      await call("POST", "/window/rect", { width: width + dx, height: height + dy });
    },
    /** By its address: a script that a navigation interrupts may never answer. */
    async waitForNavigation() {
      const first = await call("GET", "/url");
      while ((await call("GET", "/url")) === first) await sleep(20);
    },
    async $(selector) {
      const [id] = Object.values(await call("POST", "/element", { using: "css selector", value: selector }));
      return { uploadFile: (text) => call("POST", `/element/${id}/value`, { text }) };
    },
    close: () => call("DELETE", "/window").then(() => void events.emit("close")),
    on: (type, listener) => (events.on(type, listener), page),
    once: (type, listener) => (events.once(type, listener), page),
    mouse: {
      move: (x, y) => act("pointer", move(x, y)),
      down: () => act("pointer", down),
      up: () => act("pointer", up),
      click: (x, y) => act("pointer", move(x, y), down, up),
    },
    keyboard: {
      down: (name) => act("key", key("keyDown", name)),
      up: (name) => act("key", key("keyUp", name)),
      press: (name) => act("key", key("keyDown", name), { type: "pause", duration: 80 }, key("keyUp", name)),
    },
  };
  return page;
}
