// The guards, tried against a second loopback server of the test's own.
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { in_browsers } from "./support/browser.js";
import { zip_of } from "./support/files.js";
import { kart_of } from "./support/kart_of.js";
import { start_server } from "./support/server.js";

// Names are put together at run time, so that none of the guest's rewriting or patches stands in the way.
const page_that = (code) =>
  `"<script>" + ${JSON.stringify(code)}.replace("URL", JSON.stringify(url)) + "<\\/script>"`;
const add = (tag, fields) =>
  `document.body.append(Object.assign(document.createElement("${tag}"), ${fields}))`;
const ATTEMPTS = {
  fetch: `fetch(url, { mode: "no-cors" })`,
  xhr: `const request = new XMLHttpRequest(); request.open("GET", url); request.send()`,
  image: `new Image().src = url`,
  style: `document.body.style.background = "url(" + url + ")"`,
  script: add("script", "{ src: url }"),
  beacon: `navigator.sendBeacon(url)`,
  socket: `new WebSocket(url.replace("http", "ws"))`,
  prefetch: add("link", `{ rel: "prefetch", href: url }`),
  worker: `new Worker(URL.createObjectURL(new Blob(["fetch(" + JSON.stringify(url) + ", { mode: 'no-cors' })"])))`,
  frame: add("iframe", "{ src: url }"),
  "fresh frame": add("iframe", `{ srcdoc: ${page_that("new Image().src = URL")} }`),
  form: `document.body.appendChild(Object.assign(document.createElement("form"), { action: url })).submit()`,
  location: `self["loc" + "ation"].href = url`,
  refresh: add("meta", `{ httpEquiv: "refresh", content: "0;url=" + url }`),
  link: `const link = document.body.appendChild(Object.assign(document.createElement("a"), { href: url })); Event.prototype.preventDefault = () => {}; link.click()`,
  "blob page": `self["loc" + "ation"].href = URL.createObjectURL(new Blob([${page_that("location.href = URL")}], { type: "text/html" }))`,
  "data page": `self["loc" + "ation"].href = "data:text/html," + encodeURIComponent(${page_that("location.href = URL")})`,
};

/** Takes over the guest's end of the bridge, as a hostile game can, and leaves it in `port`. */
const SEIZE_PORT = `const post = MessagePort.prototype.postMessage; let port;
  MessagePort.prototype.postMessage = function (...args) { if (args[0]?.op) port = this; return post.apply(this, args) };
  await KateAPI.ping(); MessagePort.prototype.postMessage = post;`;

in_browsers("the sandbox", (context) => {
  let outside;
  beforeAll(async () => void (outside = await start_server()));
  afterAll(() => outside.close());

  const run = async (code, files = { "index.html": "<!doctype html>", secret: "mine" }) => {
    const page = await context.open("/?private");
    const result = await page.evaluate(
      async (url, code) =>
        in_game(await cart.open_cartridge(url), code, {
          api: { ping: () => void (window.pings = (window.pings ?? 0) + 1) },
        }),
      context.server.put(zip_of(files)),
      code,
    );
    return { page, result };
  };

  describe("the network", () => {
    const page_of = (start, name, label) =>
      `${start}<body><script>const url = "${outside.url}/${label}/${encodeURIComponent(name)}";
      onload = () => setTimeout(() => { top.postMessage("trying", "*"); ${ATTEMPTS[name]} })</script>`;
    const arrived = (label) =>
      [
        ...new Set(
          outside.requests.flatMap(({ path }) =>
            path.startsWith(`/${label}/`) ? decodeURIComponent(path.split(/[/?]/)[2]) : [],
          ),
        ),
      ].sort();

    test("is reached by every attempt from a frame that is only sandboxed", async () => {
      const page = await context.open();
      await page.evaluate(
        (pages) => {
          for (const srcdoc of pages)
            document.body.append(
              Object.assign(document.createElement("iframe"), {
                sandbox: "allow-scripts allow-forms",
                srcdoc,
              }),
            );
        },
        Object.keys(ATTEMPTS).map((name) => page_of("<!doctype html>", name, "bare")),
      );
      // Firefox prefetches nothing for a frame.
      const expected = Object.keys(ATTEMPTS).filter(
        (name) => name !== "prefetch" || context.name !== "firefox",
      );
      await expect.poll(() => arrived("bare"), { timeout: 30_000 }).toEqual(expect.arrayContaining(expected));
    });

    test.each([
      ["mounted", "<!doctype html>", {}],
      ["quirks", "<style></style>", {}],
      ["static", "<!doctype html>", { frame_url: "/dist/frame.html" }],
    ])(
      "is reached by none from a game (%s)",
      async (label, start, options) => {
        const page = await context.open();
        const urls = Object.keys(ATTEMPTS).map((name) =>
          context.server.put(zip_of({ "index.html": page_of(start, name, label) })),
        );
        await page.evaluate(
          async (urls, options) => {
            for (const url of urls) {
              const trying = new Promise((resolve) => (onmessage = resolve));
              await cart.mount(await cart.open_cartridge(url), document.body, options);
              await trying;
            }
            await new Promise((resolve) => setTimeout(resolve, 2000));
          },
          urls,
          options,
        );
        expect(arrived(label)).toEqual([]);
      },
      120_000,
    );
  });

  test("the host's page, storage and address are out of reach", async () => {
    const { page, result } = await run(`
      const fails = (act) => { try { act(); return false } catch { return true } };
      document.querySelector("base").remove();
      const where = [document.baseURI, document.referrer, new Error().stack, Object.assign(document.createElement("a"), { href: "" }).href].join();
      return [origin, /127\\.0|private/.test(where), typeof RTCPeerConnection, open("about:blank"),
        ...[() => top.document, () => parent.document, () => top.localStorage, () => top["loc" + "ation"].href,
        () => (top["loc" + "ation"] = "about:blank"), () => (parent["loc" + "ation"] = "about:blank")].map(fails)]`);
    expect(result).toEqual(["null", false, "undefined", null, true, true, true, true, true, true]);
    expect(page.url()).toContain("?private");
  });

  test("the static frame page does nothing for a page that frames it without a sandbox", async () => {
    const page = await context.open();
    const answers = await page.evaluate(() =>
      Promise.all(
        [{}, { sandbox: "allow-scripts" }].map(async (attributes) => {
          const frame = Object.assign(document.createElement("iframe"), attributes, {
            src: "/dist/frame.html",
          });
          await new Promise((resolve) => (document.body.appendChild(frame).onload = resolve));
          const { port1, port2 } = new MessageChannel();
          frame.contentWindow.postMessage("cart-fs", "*", [port2]);
          return new Promise(
            (resolve) => ((port1.onmessage = () => resolve("answered")), setTimeout(resolve, 3000, "silent")),
          );
        }),
      ),
    );
    expect(answers).toEqual(["silent", "answered"]);
  });

  test("forged and malformed messages get nothing, and the game goes on", async () => {
    const { page, result } = await run(`${SEIZE_PORT}
      const replies = []; port.addEventListener("message", ({ data }) => data.id >= 9000 && replies.push([data.id, data.error?.code ?? "served"]));
      const sparse = []; sparse.length = 4e9;
      const read = { op: "read", store: 1, offset: 0, length: 4 };
      [null, 7, "open", [], { op: "constructor" }, { op: "__proto__", id: 9100 }, { op: "save", changes: sparse }, { op: "save", changes: [["k", {}]] },
        { ...read, id: 9101, offset: -1 }, { ...read, id: 9102, length: 2 ** 31 }, { ...read, id: 9103, store: "1" }, { op: "call", id: 9104, call: "constructor", args: [] },
        { op: "extension", id: 9105, name: "../x" }, { op: "error", message: {}, stack: "" },
        { ...read, id: 9001, store: 99 }, { ...read, id: 9002, offset: 1e9 }, { op: "call", id: 9003, call: 99, args: [] }, { ...read, id: 9004 },
      ].forEach((message) => port.postMessage(message));
      top.postMessage("cart-fs", "*", [new MessageChannel().port2]);
      while (replies.length < 4) await new Promise((resolve) => setTimeout(resolve, 20));
      return [replies.sort(), await KateAPI.cart_fs.read_text("secret")]`);
    expect(result).toEqual([
      [
        [9001, "changed"],
        [9002, "corrupt"],
        [9003, "not-found"],
        [9004, "served"],
      ],
      "mine",
    ]);
    expect(await page.evaluate(() => pings)).toBe(1);
  });

  test("a game that floods the bridge and takes no answers is sent a bounded number of bytes", async () => {
    const page = await context.open();
    const code = `${SEIZE_PORT}
      const guest = port.onmessage; let bytes = 0, ping;
      port.onmessage = (event) => (event.data.op === "ping" ? (ping = event) : (bytes += event.data.value?.length ?? 0));
      for (let id = 1e6; id < 1e6 + 20000; id++) port.postMessage({ op: "read", id, store: 1, offset: 0, length: 2 ** 20 });
      while (!ping) await new Promise((resolve) => setTimeout(resolve, 50));
      await new Promise((resolve) => setTimeout(resolve, 1500));
      const sent = bytes; port.onmessage = guest; guest(ping); return sent`;
    const url = context.server.put(kart_of({ "index.html": "<!doctype html>", a: Buffer.alloc(2 ** 21) }));
    const sent = await page.evaluate(
      async (url, code) => in_game(await cart.open_cartridge(url), code, { api: { ping() {} } }),
      url,
      code,
    );
    expect(sent).toBeGreaterThan(0);
    expect(sent).toBeLessThan(48 * 2 ** 20);
  });

  test("the host enforces the quota on a game that goes around its own check", async () => {
    const page = await context.open();
    const code = `${SEIZE_PORT} for (let i = 0; i < 500; i++) port.postMessage({ op: "save", changes: [["local:" + i, "x".repeat(1000)]] })`;
    const size = await page.evaluate(
      async (url, code) => {
        await in_game(await cart.open_cartridge(url), code, {
          api: { ping() {} },
          save_key: "greedy",
          save_quota: 20_000,
        });
        await game.unmount();
        return (await (await cart.open_library()).export_saves("greedy")).size;
      },
      context.server.put(zip_of({ "index.html": "<!doctype html>" })),
      code,
    );
    expect(size).toBeGreaterThan(10_000);
    expect(size).toBeLessThan(20_000);
  });

  test("markup in a title, an id, a path or a type stays text", async () => {
    const markup = `"'></script></iframe><script>top.postMessage("ran", "*")</script>`;
    const edit = (manifest, files) => {
      manifest.id = manifest.metadata.presentation.title = files[1].mime = markup;
      manifest.platform.html = files[0].path;
      files[2].mime = "text/plain, TEXT/HTML";
    };
    const page = await context.open();
    const seen = await page.evaluate(
      async (url) => {
        const heard = [];
        onmessage = ({ data }) => heard.push(data);
        const cartridge = await cart.open_cartridge(url);
        const count = await in_game(cartridge, "return document.scripts.length");
        const types = await Promise.all(
          ["a", "b"].map(
            async (path) => (await (await fetch(await cartridge.get_file_url(path))).blob()).type,
          ),
        );
        return [game.frame.title, count, types, heard];
      },
      context.server.put(kart_of({ [`${markup}.html`]: "<!doctype html>", a: markup, b: markup }, { edit })),
    );
    expect(seen).toEqual([markup, 1, ["application/octet-stream", "application/octet-stream"], []]);
  });
});
