import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, afterEach, beforeAll, beforeEach, expect, test, vi } from "vitest";
import { in_browsers } from "./support/browser.js";
import { fixture, noise, zip_of } from "./support/files.js";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const KEYS = { U: "ArrowUp", D: "ArrowDown", L: "ArrowLeft", R: "ArrowRight", "+": "Enter" };
const SOLUTIONS = ["RDL", "RULDRU", "DRULDLUL", "URDRDRDULU", "RDRURURULDLU"];
const MARKUP = `<img src=x onerror="window.injected=1">`;

const folder = mkdtempSync(join(tmpdir(), "cart-fs-demo-"));
const site = join(folder, "site");

beforeAll(() => {
  const vite = join(ROOT, "node_modules/vite/bin/vite.js");
  const env = { ...process.env, NODE_ENV: "production" };
  execFileSync(process.execPath, [vite, "build", "demo", "--outDir", site, "--emptyOutDir"], {
    cwd: ROOT,
    env,
  });
});
afterAll(() => rmSync(folder, { recursive: true, force: true }));

in_browsers("the demo", (context) => {
  let profile, page, uncaught;

  const eventually = (read) => expect.poll(read, { timeout: 20_000 });
  const texts = (selector) => page.$$eval(selector, (nodes) => nodes.map((node) => node.textContent));
  const text = async (selector) => (await texts(selector)).join("\n");
  const click = (label, within = "") =>
    page.locator(`::-p-xpath(${within}//button[text()="${label}" or span="${label}"])`).click();
  const answer = (label) => click(label, "//dialog");
  const shelf = () => texts(".cartridge > span");

  async function add(content) {
    await page.locator("#by-url input").fill(context.server.put(content));
    await page.keyboard.press("Enter");
  }

  function drop(files) {
    return page.evaluate(
      (encoded) => {
        const dataTransfer = new DataTransfer();
        for (const [name, base64] of encoded)
          dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))], name));
        dispatchEvent(new DragEvent("drop", { dataTransfer }));
      },
      Object.entries(files).map(([name, bytes]) => [name, Buffer.from(bytes).toString("base64")]),
    );
  }

  async function preview(path) {
    await click("Files");
    await page.locator("[type=search]").fill(path);
    await page.locator(".files li button").click();
    await eventually(() => text(".preview h3")).toContain(path);
    await eventually(() => text(".preview")).not.toContain("Loading");
  }

  /** Plays the selected cartridge. Gives a reader of the game's line for screen readers. */
  async function play() {
    await click("Play");
    const status = async () => {
      const frame = page.mainFrame().childFrames()[0]?.childFrames()[0];
      return frame?.evaluate(() => document.querySelector("output")?.value).catch(() => {});
    };
    await eventually(status).toContain("to start");
    return status;
  }

  async function stop() {
    await click("Stop");
    await page.waitForFunction(() => !document.querySelector(".player"));
  }

  async function press(moves) {
    for (const move of moves) await page.keyboard.press(KEYS[move]);
  }

  beforeAll(() => {
    for (const name of readdirSync(site, { recursive: true })) {
      if (statSync(join(site, name)).isFile())
        context.server.routes.set(`/demo/${name.replaceAll("\\", "/")}`, readFileSync(join(site, name)));
    }
  });

  beforeEach(async () => {
    profile = await context.browser.createBrowserContext();
    page = await profile.newPage();
    uncaught = [];
    page.on("pageerror", (error) => uncaught.push(error.message));
    await page.setViewport({ width: 1200, height: 900 });
    await page.goto(`${context.server.url}/demo/index.html`);
    await page.waitForSelector(".about");
  });

  afterEach(async () => {
    await profile.close();
    expect(uncaught.filter((message) => !message.includes("on purpose"))).toEqual([]);
  });

  test("has its game on the shelf, as a version 6 .kart with a cover", async () => {
    expect(await shelf()).toEqual(["Wick"]);
    expect(await text(".about")).toContain(".kart, version 6");
    await page.waitForSelector(".thumbnail");
    await preview("cover.png");
    expect(await text(".preview")).toContain("400 × 700");
    expect(await page.$eval(".preview img", (image) => image.src)).toMatch(/^blob:/);
  });

  test("the game can be lost, started again and won, and remembers its best score", async () => {
    const status = await play();
    await press("+RLRLRLRLRL");
    await eventually(status).toContain("Out of wax / 2 lives left");
    await press(`+${SOLUTIONS[0]}+LD`);
    await eventually(status).toContain("Splash! / 1 life left");
    await press("+LD");
    await eventually(status).toContain("Game over / Score 240");
    await press(`+${SOLUTIONS.join("+")}`);
    await eventually(status).toContain("You win! / Score 1670");
    expect(await text(".problems li")).toBe("");
    await stop();
    await page.reload();
    expect(await (await play())()).toContain("Best 1670");
  });

  test("the game follows taps, swipes and a gamepad", async () => {
    const status = await play();
    await page.mouse.click(600, 400);
    await page.mouse.down();
    await page.mouse.move(700, 400);
    await page.mouse.up();
    await eventually(status).toBe("Room 1: 1 of 3 lit, wax 9");
    const frame = page.mainFrame().childFrames()[0].childFrames()[0];
    await frame.evaluate(() => void (navigator.getGamepads = () => [null, { axes: [0, 1], buttons: [] }]));
    await eventually(status).toBe("Room 1: 2 of 3 lit, wax 8");
  });

  test("exports, clears and imports saves", async () => {
    const status = await play();
    await press(`+${SOLUTIONS[0]}`);
    await eventually(status).toContain("Best 240");
    await stop();
    await page.evaluate(() => {
      HTMLAnchorElement.prototype.click = function () {
        window.exported = fetch(this.href).then((response) => response.text());
      };
      HTMLInputElement.prototype.click = function () {
        document.body.append(Object.assign(this, { id: "picker" }));
      };
    });
    await click("Saves");
    await click("Export saves");
    await eventually(() => page.evaluate("window.exported")).toContain("240");
    writeFileSync(join(folder, "saves.json"), await page.evaluate("window.exported"));
    await click("Clear saves");
    await answer("Clear");
    await eventually(() => text("#usage")).toContain(" 0 bytes of saves");
    await click("Import saves");
    await (await page.waitForSelector("#picker")).uploadFile(join(folder, "saves.json"));
    await answer("Import");
    await eventually(() => text("#notices")).toContain("were imported");
    expect(await (await play())()).toContain("Best 240");
  });

  test("previews atlases, fonts, maps, sounds and text", async () => {
    const colours = () =>
      page.$eval(".preview canvas", (canvas) => {
        const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
        return [...new Set(new Uint32Array(data.buffer))].map((abgr) => abgr.toString(16));
      });
    const [FLAME, CREAM, WATER] = ["ff3092ff", "ffdcf6ff", "ffd6862f"];
    for (const [path, colour, words] of [
      ["sprites.json", FLAME, "5 animations"],
      ["wick.fnt", CREAM, "Wick, 6 px"],
      ["2.tmj", WATER, "11 × 9 tiles"],
    ]) {
      await preview(path);
      expect(await colours()).toContain(colour);
      expect(await text(".preview")).toContain(words);
    }
    await preview("out.wav");
    await eventually(() => page.$eval(".preview audio", (audio) => audio.duration)).toBeCloseTo(0.6);
    await preview("index.html");
    expect(await text(".preview pre")).toContain("<title>Wick</title>");
  });

  test("browses thousands of files a page at a time", async () => {
    const files = Array.from({ length: 5000 }, (_, i) => [`many/${i}.txt`, `file ${i}`]);
    await drop({ "big.zip": zip_of({ ...Object.fromEntries(files), "index.html": "" }, 0) });
    await eventually(() => text(".heading h2")).toBe("big");
    await click("Files");
    await click("many");
    expect(await texts(".files .file")).toHaveLength(200);
    await click("Show more (4,800 left)");
    expect((await texts(".files .file span")).at(-1)).toBe("399.txt");
    await preview("4999");
    expect(await text(".preview pre")).toBe("file 4999");
  });

  test("takes the parts of a split cartridge in any order, beside a whole one", async () => {
    const kart = fixture("cartridges/sample-v6.kart");
    await drop({
      "a.kart.002": kart.subarray(999),
      "b.zip": fixture("zips/finder.zip"),
      "a.kart.001": kart.subarray(0, 999),
    });
    await eventually(shelf).toEqual(["Wick", "Lantern ランタン", "b"]);
  });

  test("says in plain words why a file was not added", async () => {
    for (const [name, words] of [
      ["really-7z.zip", /not a cartridge.*7z/],
      ["download-cut-short.zip", /damaged or incomplete/],
      ["one-byte-changed.zip", /Part of the file is damaged/],
      ["password.zip", /cannot read/],
    ]) {
      await drop({ [name]: fixture(`zips/${name}`) });
      await eventually(() => text(".notice:last-child")).toMatch(words);
    }
    await add((_, response) => response.writeHead(404).end());
    await eventually(() => text(".notice:last-child")).toMatch(/download failed.*404/);
    expect(await shelf()).toEqual(["Wick"]);
  });

  test("shows a download's progress, and cancels it", async () => {
    const bytes = zip_of({ "noise.bin": noise(2_000_000) }, 0);
    const closed = vi.fn();
    await add((_, response) => {
      response.on("close", closed).writeHead(200, { "content-length": bytes.length });
      response.write(bytes.subarray(0, 1_000_000));
    });
    await eventually(() => page.$eval("progress", (bar) => bar.value)).toBeCloseTo(0.5, 1);
    await click("Cancel");
    await eventually(() => closed.mock.calls.length).toBe(1);
    await eventually(() => texts("#installs li")).toEqual([]);
    expect([await shelf(), await text("#notices")]).toEqual([["Wick"], ""]);
  });

  test("a removed sample stays away until it is asked back", async () => {
    await click("Remove");
    await answer("Remove");
    await eventually(shelf).toEqual([]);
    await page.reload();
    await eventually(() => text("#details")).toContain("The shelf is empty");
    await click("Put the sample game back");
    await eventually(shelf).toEqual(["Wick"]);
  });

  test("markup in a title, path, type or error stays text", async () => {
    // The same length as what it replaces, so that the cartridge stays well formed.
    const kart = fixture("cartridges/sample-v6.kart").toString("latin1").replaceAll("image/png", "<img src>");
    await drop({ "typed.kart": Buffer.from(kart, "latin1") });
    await eventually(() => text(".heading p")).toBe("A <small> & bright sample.");
    await preview("thumbnail.png");
    expect(await text(".preview .file")).toContain("<img src>");

    const script = `fetch("gone.png"); throw new Error(${JSON.stringify(`${MARKUP} on purpose`)})`;
    const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9" onload="top.injected=1"/>`;
    const files = {
      "index.html": `<script>${script}</script>`,
      [`${MARKUP}/${MARKUP}.txt`]: MARKUP,
      "a.svg": svg,
    };
    await drop({ [`${MARKUP}.zip`]: zip_of(files) });
    await eventually(shelf).toContain(MARKUP);
    await eventually(() => text(".heading h2")).toBe(MARKUP);
    await preview("a.svg");
    await page.waitForSelector(".preview img");
    await preview(".txt");
    expect(await texts(".preview :is(h3, pre)")).toEqual([`/${MARKUP}/${MARKUP}.txt`, MARKUP]);
    await click("Play");
    await eventually(() => text(".problems")).toContain(`${MARKUP} on purpose`);
    await eventually(() => text(".problems")).toContain(`Missing "/gone.png"`);
    expect(await page.$$("img[src=x]")).toHaveLength(0);
    expect(await page.evaluate("window.injected")).toBeUndefined();
  });

  test("fits a phone, whatever the title", async () => {
    await page.setViewport({ width: 320, height: 640 });
    await drop({ [`${"W".repeat(200)}.zip`]: zip_of({ [`${"w".repeat(200)}.txt`]: "w".repeat(999) }) });
    await eventually(shelf).toHaveLength(2);
    await page.locator(".dismiss").click();
    await preview(".txt");
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(320);
  });

  test("the second page shows sprites from blob URLs, with no iframe", async () => {
    await page.goto(`${context.server.url}/demo/sprites.html`);
    const images = () =>
      page.$$eval("img", (all) => all.map((image) => image.naturalWidth && image.src.slice(0, 5)));
    await eventually(images).toEqual(Array(4).fill("blob:"));
    expect(page.frames()).toHaveLength(1);
  });
});
