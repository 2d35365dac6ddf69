import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { expect } from "vitest";
import { eventually } from "./publishing.js";

const AXE = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");

/** The text of a part of the page's first player. */
export const part_text = (page, name) =>
  page.evaluate(
    (name) =>
      document.querySelector("cart-player").shadowRoot?.querySelector(`[part~="${name}"]`)?.textContent,
    name,
  );

export const state_of = (page) => page.evaluate(() => document.querySelector("cart-player")?.state);

/** The middle of what a selector finds in the first player, once it is there to be pressed. */
export async function middle_of(page, selector) {
  let middle;
  const find = (selector) => {
    const found = document.querySelector("cart-player").shadowRoot.querySelector(`${selector}:enabled`);
    found?.scrollIntoView({ block: "nearest" });
    const { x, y, width, height } = found?.getBoundingClientRect() ?? {};
    return width && getComputedStyle(found).visibility === "visible" ? [x + width / 2, y + height / 2] : null;
  };
  await eventually(async () => (middle = await page.evaluate(find, selector))).toBeTruthy();
  return middle;
}

export const press = async (page, part) => page.mouse.click(...(await middle_of(page, `[part~="${part}"]`)));

/** Hands the player a file as its picker would. */
export function pick_saves(page, text) {
  return page.evaluate((text) => {
    const picker = document.querySelector("cart-player").shadowRoot.querySelector("[type=file]");
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], "saves.json"));
    picker.files = transfer.files;
    picker.dispatchEvent(new Event("change"));
  }, text);
}

/** Presses the export control, and gives the file that the page would download. */
export async function exported_saves(page) {
  await page.evaluate(() => {
    window.exported = undefined;
    HTMLAnchorElement.prototype.click = async function () {
      window.exported = { name: this.download, text: await (await fetch(this.href)).text() };
    };
  });
  await press(page, "export-control");
  await page.waitForFunction("window.exported");
  return page.evaluate("window.exported");
}

/** Waits until the page's service worker has its files, and the library a game. */
export async function until_kept_offline(page) {
  await page.waitForFunction("navigator.serviceWorker.controller");
  const count = () =>
    new Promise((resolve) => {
      indexedDB.open("cart-fs").onsuccess = ({ target: { result: database } }) => {
        const request = database.transaction("cartridges").objectStore("cartridges").count();
        request.onsuccess = () => resolve(request.result);
        database.close();
      };
    });
  await eventually(() => page.evaluate(count)).toBeGreaterThan(0);
}

/** What is in a game's frame is its author's to answer for. */
export async function expect_accessible(page) {
  if (!(await page.evaluate("!!window.axe"))) await page.evaluate((code) => void new Function(code)(), AXE);
  const violations = await page.evaluate(async () =>
    (await axe.run({ iframes: false, rules: { "target-size": { enabled: true } } })).violations.flatMap(
      ({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`),
    ),
  );
  expect(violations).toEqual([]);
}
