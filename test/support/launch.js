import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import puppeteer from "puppeteer-core";
import { IS_THOROUGH } from "./thorough.js";
import { launch_webkit } from "./webkit/launch_webkit.js";

/** The shell starts and opens tabs sooner. CI and the benchmarks take the browser that players have. */
const SHELL = process.env.VITEST && !IS_THOROUGH ? on_path("chromium-headless-shell") : [];

const PLACES = {
  chromium: [
    process.env.CHROME_PATH,
    process.env.CHROME_BIN,
    process.env.PUPPETEER_EXECUTABLE_PATH,
    ...SHELL,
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

/** The browsers that the tests run in: CART_FS_BROWSERS=chromium,firefox,webkit. */
export const BROWSERS = (process.env.CART_FS_BROWSERS ?? "chromium").split(",");

export async function launch(name, { args = [], ...options } = {}) {
  if (name === "webkit") return launch_webkit(options);
  if (!PLACES[name]) throw new Error(`${name} is none of chromium, firefox and webkit.`);
  // Nothing listens to the driver's account of each request, which takes a quarter of a page's load.
  options.networkEnabled ??= false;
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
  // The address bar's pages, which even a headless browser draws.
  flags.push("--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup");
  if (process.getuid?.() === 0 || headless === "shell") flags.push("--no-sandbox");
  return puppeteer.launch({ executablePath, headless, args: [...flags, ...args], ...options });
}
