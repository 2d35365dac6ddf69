import { existsSync, readdirSync, readFileSync, rmSync, statSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import express from "express";
import { expect, test } from "vitest";
import { open_file } from "../dist/node.js";
import { in_browsers } from "./support/browser.js";
import { fixture, fixture_path, noise, zip_of } from "./support/files.js";
import { cart_fs, folder_with, write_files } from "./support/project.js";
import {
  BLUE,
  eventually,
  game_of,
  GREEN,
  kate_json,
  listen,
  notice_of,
  pixel,
  png_of,
  RED,
  visit,
} from "./support/publishing.js";

const TITLE = `</title></h1></script><script>hacked=1</script><img src=x onerror="hacked=1">&amp; $& '<!--`;
// Red on the first visit, and green once it has a save.
const SAVING = `if (localStorage.visited) setTimeout(paint, 100, "/green.png"); localStorage.visited = 1;`;
const game_with_cover = (more) => ({
  ...game_of(RED, SAVING),
  "kate.json": kate_json({ title: TITLE, author: TITLE, tagline: TITLE, thumbnail_path: "cover.png" }),
  "cover.png": png_of(BLUE, 200, 350),
  "green.png": png_of(GREEN),
  ...more,
});

async function exported(cwd, ...args) {
  const { status, stdout, stderr } = await cart_fs(["export", ...args, "--json"], { cwd });
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout).outputs.map((path) => join(cwd, path));
}

const cartridge_in = (outputs) => outputs.find((path) => /game-[\da-f]+\./.test(path));

test("an export replaces its own earlier files, and no others", async () => {
  const cwd = folder_with({ ...game_of(RED), "big.bin": noise(600_000) });
  const others = { CNAME: "example.org", "game-12345678.kart": "mine" };
  const site = folder_with(others);
  const names_of = async (...args) => {
    const { stdout } = await cart_fs(["export", "-o", site, "--json", ...args], { cwd });
    return JSON.parse(stdout).outputs.map((path) => path.slice(site.length + 1));
  };
  const first = await names_of("--max-size", "200KB");
  expect(first.filter((name) => /\.kart\.\d+$/.test(name))).toHaveLength(3);
  expect(Math.max(...first.map((name) => statSync(join(site, name)).size))).toBeLessThanOrEqual(200 * 1024);
  const page = readFileSync(join(site, "index.html"), "utf8");
  write_files(site, { "index.html": page.replace(/(cart-fs-export" content=")/, "$1CNAME ") });
  const second = await names_of();
  expect(readdirSync(site).sort()).toEqual([...second, ...Object.keys(others)].sort());

  write_files(cwd, { "kate.json": "{" });
  expect((await cart_fs(["export", "-o", site], { cwd })).status).toBe(1);
  expect(readdirSync(site).sort()).toEqual([...second, ...Object.keys(others)].sort());
});

test("someone's own page is replaced only with --force", async () => {
  const cwd = folder_with(game_of(RED));
  for (const args of [
    ["-o", "."],
    ["--single-file", "-o", "game.js"],
  ])
    expect(await cart_fs(["export", ...args], { cwd })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("--force"),
    });
  expect(readdirSync(cwd).sort()).toEqual(Object.keys(game_of(RED)).sort());
  write_files(cwd, { "site/index.html": "old" });
  await exported(cwd, "-o", "site", "--force");
  expect(readFileSync(join(cwd, "site/index.html"), "utf8")).toContain("Lantern");
});

test("exports and builds inside the game's folder stay out of the next", async () => {
  const cwd = folder_with(game_of(RED));
  const first = await exported(cwd);
  expect((await cart_fs(["pack"], { cwd })).status).toBe(0);
  expect(await exported(cwd, "--single-file")).toEqual([join(cwd, "lantern.html")]);
  expect(await exported(cwd)).toEqual(first);
  const cartridge = await open_file(cartridge_in(first));
  expect(
    cartridge
      .list()
      .map(({ path }) => path)
      .sort(),
  ).toEqual(["/colour.png", "/game.js", "/index.html"]);
});

test("a packed cartridge is copied as it is, and one that cannot play is refused", async () => {
  const cwd = folder_with();
  const outputs = await exported(cwd, fixture_path("cartridges/sample-v5.kart"));
  expect(readFileSync(cartridge_in(outputs))).toEqual(fixture("cartridges/sample-v5.kart"));
  for (const [name, words] of [
    ["assets-only", /no page/],
    ["one-byte-changed", /damaged/],
    ["really-7z", /7z/],
  ]) {
    const result = await cart_fs(["export", fixture_path(`zips/${name}.zip`), "-o", "site"], { cwd });
    expect(result).toMatchObject({ status: 1, stderr: expect.stringMatching(words) });
    expect(existsSync(join(cwd, "site"))).toBe(false);
  }
});

in_browsers("cart-fs export", (context) => {
  /** `hold` sees each request first. */
  async function host(folder, hold = (_request, _response, next) => next()) {
    return `${await listen(express().use(hold).use("/my%20games/one", express.static(folder)))}/my%20games/one/`;
  }

  async function expect_title_and_cover(page) {
    await eventually(() => page.$eval("#splash img", (cover) => cover.naturalWidth)).toBe(200);
    expect([await page.title(), await page.$eval("h1", (h1) => h1.textContent)]).toEqual([TITLE, TITLE]);
    expect(await page.evaluate("[typeof hacked, document.images.length]")).toEqual(["undefined", 1]);
  }

  async function expect_play_and_saves(page) {
    await eventually(() => pixel(page)).toEqual(RED);
    await eventually(() => page.evaluate(async () => (await indexedDB.databases()).length)).toBe(1);
    await page.reload();
    await eventually(() => pixel(page)).toEqual(GREEN);
    expect(await notice_of(page)).toBe("");
  }

  test("a split folder plays under a sub-path, after its title, cover and progress", async () => {
    const cwd = folder_with(
      game_with_cover({
        "sync.js": `new XMLHttpRequest().open("GET", "big.bin", false)`,
        "big.bin": noise(4e6),
      }),
    );
    const outputs = await exported(cwd, "-o", "site", "--max-size", "1MB");
    let release;
    const released = new Promise((resolve) => (release = resolve));
    const asked = new Set();
    const url = await host(join(cwd, "site"), (request, _, next) => {
      asked.add(request.path.split("/").at(-1));
      if (request.path.endsWith(".003") && !request.headers.range.startsWith("bytes=0-"))
        void released.then(next);
      else next();
    });
    const page = await visit(context.browser, url);
    await expect_title_and_cover(page);
    await eventually(() => page.$eval("progress", (bar) => bar.position)).toBeGreaterThan(0.2);
    expect(await page.$eval("progress", (bar) => bar.checkVisibility() && bar.position < 1)).toBe(true);
    release();
    await expect_play_and_saves(page);
    const scripts = outputs.filter((path) => path.endsWith(".js"));
    expect([...asked].filter((name) => name.endsWith(".js")).length).toBeLessThan(scripts.length - 4);
  });

  test("a single file plays from disk, and says so when it is cut short", async () => {
    const cwd = folder_with(game_with_cover({ "big.bin": noise(4e6) }));
    const [file, ...others] = await exported(cwd, "--single-file", "-o", "my game #1.html");
    expect(others).toEqual([]);
    const page = await visit(context.browser, pathToFileURL(file).href);
    await expect_title_and_cover(page);
    await expect_play_and_saves(page);
    truncateSync(file, 3e6);
    await page.reload();
    await eventually(() => notice_of(page)).toMatch(/damaged or incomplete/);
  });

  test("a plain ZIP with modules plays, and a missing file or a page opened from disk is explained", async () => {
    const files = {
      "index.html": `<script type="module" src="a.js"></script>`,
      "a.js": `import "./b.js";`,
      "b.js": `document.body.style.background = "blue";`,
    };
    const cwd = folder_with({ "My Game.zip": zip_of(files) });
    const outputs = await exported(cwd, "My Game.zip");
    const page = await visit(context.browser, await host(join(cwd, "My-Game-web")));
    await eventually(() => pixel(page)).toEqual(BLUE);
    rmSync(cartridge_in(outputs));
    await page.reload();
    await eventually(() => notice_of(page)).toMatch(/could not be downloaded.*404/);
    await page.goto(pathToFileURL(outputs[0]).href);
    // Firefox, as tests set it up, lets such a page load its modules.
    await eventually(() => page.evaluate("document.body.innerText")).toMatch(
      /--single-file|could not be downloaded/,
    );
  });
});
