import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import puppeteer from "puppeteer-core";
import { afterAll, afterEach, beforeAll, describe } from "vitest";
import { start_server } from "./server.js";

const PLACES = {
  chromium: [
    process.env.CHROME_PATH,
    process.env.CHROME_BIN,
    process.env.PUPPETEER_EXECUTABLE_PATH,
    ...on_path("chromium", "chromium-browser", "google-chrome", "google-chrome-stable"),
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe",
  ],
  firefox: [
    process.env.FIREFOX_PATH,
    ...on_path("firefox-esr", "firefox"),
    "/Applications/Firefox.app/Contents/MacOS/firefox",
  ],
};

function on_path(...names) {
  return names.flatMap((name) =>
    (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)),
  );
}

/** The browsers that the tests run in: CART_FS_BROWSERS=chromium,firefox. */
export const BROWSERS = (process.env.CART_FS_BROWSERS ?? "chromium").split(",");

export async function launch(name, { args = [], ...options } = {}) {
  let executablePath = PLACES[name].find((path) => path && existsSync(path));
  if (name === "firefox") {
    if (!executablePath) throw new Error("Firefox was not found. Install it, or set FIREFOX_PATH.");
    return puppeteer.launch({ browser: "firefox", executablePath, ...options });
  }
  const headless = executablePath ? true : "shell";
  if (!executablePath) {
    // With this set, the package also unpacks the system libraries that its browser needs.
    process.env.AWS_EXECUTION_ENV ??= "AWS_Lambda_nodejs20.x";
    executablePath = await (await import("@sparticuz/chromium")).default.executablePath();
  }
  const flags = ["--disable-quic", "--disable-component-update", "--enable-unsafe-swiftshader"];
  if (process.getuid?.() === 0 || headless === "shell") flags.push("--no-sandbox");
  return puppeteer.launch({ executablePath, headless, args: [...flags, ...args], ...options });
}

/** Opens the server's host page, where the package's exports are the global `cart`. */
export async function open_host(browser, url) {
  const page = await browser.newPage();
  await page.goto(url);
  await page.waitForFunction("window.cart");
  return page;
}

/**
 * Runs a suite in each browser. `body` gets `{ name, browser, server, open }`, filled in before its tests;
 * `open(path)` gives a host page that is closed after the test.
 */
export function in_browsers(title, body, browsers = BROWSERS) {
  describe.each(browsers)(`${title} in %s`, (name) => {
    const pages = [];
    const context = {
      name,
      async open(path = "/") {
        pages.push(await open_host(context.browser, new URL(path, context.server.url).href));
        return pages.at(-1);
      },
    };
    beforeAll(async () => {
      context.server = await start_server();
      context.browser = await launch(name);
    });
    afterEach(() => Promise.all(pages.splice(0).map((page) => page.close().catch(() => {}))));
    afterAll(() => Promise.all([context.browser?.close(), context.server?.close()]));
    body(context);
  });
}
