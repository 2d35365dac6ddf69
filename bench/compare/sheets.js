import { mkdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { line_of } from "./report.js";

const GAMES_A_SHEET = 6;
const WIDTH = 1800;
const STYLE = `body { margin: 4px; font: 16px sans-serif; background: #ccc } p { margin: 6px 0 2px }
div { display: flex; gap: 4px 16px } span { display: flex; gap: 2px; flex: 1; max-width: 600px } img { width: 50% }
.large { flex-direction: column } .large span { max-width: 1600px }`;

const escape = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

/** Draws `pairs/NAME.png` at full size and contact sheets in `sheets/`. In each pair, plain is on the left. */
export async function draw_sheets({ out, browser }, results) {
  const image = (path) =>
    path ? `<img src="data:image/png;base64,${readFileSync(join(out, path), "base64")}">` : "";

  function row([name, result], size) {
    const { plain, mounted } = result;
    const pairs = plain.pictures.map(
      (path, i) => `<span>${image(path)}${image(mounted?.pictures[i])}</span>`,
    );
    return `<p>${escape(line_of(name, result))}</p><div class="${size}">${pairs.join("")}</div>`;
  }

  const draw = (path, rows) =>
    browser.in_page(60_000, async (page) => {
      await page.setViewport({ width: WIDTH, height: 200 });
      await page.setContent(`<!doctype html><style>${STYLE}</style>${rows.join("")}`);
      await page.screenshot({ path: join(out, path), fullPage: true });
    });

  rmSync(join(out, "sheets"), { recursive: true, force: true });
  for (const folder of ["sheets", "pairs"]) mkdirSync(join(out, folder), { recursive: true });
  for (let first = 0; first < results.length; first += GAMES_A_SHEET) {
    const rows = results.slice(first, first + GAMES_A_SHEET).map((each) => row(each, "small"));
    await draw(`sheets/${first / GAMES_A_SHEET + 1}.png`, rows);
  }
  for (const each of results) {
    const path = `pairs/${each[0]}.png`;
    if (each[1].verdict === "same") rmSync(join(out, path), { force: true });
    else await draw(path, [row(each, "large")]);
  }
}
