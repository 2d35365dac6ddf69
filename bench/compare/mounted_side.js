import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { send } from "../../test/support/server.js";

const HOST_PAGE = `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">
<body style="margin:0"><div id="screen" style="position:fixed;inset:0"></div>`;

/** Runs in the host page. */
async function mount_game(script) {
  const { mount, open_cartridge } = await import("/dist/index.js");
  const screen = document.querySelector("#screen");
  const game = await mount(await open_cartridge("/game.zip"), screen, { scripts: [script] });
  window.heard = { errors: [], missing: [] };
  game.addEventListener("error", ({ message }) => heard.errors.push(message));
  game.addEventListener("missing", ({ path }) => heard.missing.push(path));
}

/** Opens the game through `mount`, filling the page. Gives a function that collects the game's events. */
export async function open_mounted({ server, dist }, game, page, script, seen) {
  const origin = server.serve(async (path, request, response) => {
    if (path === "/") return send(request, response, HOST_PAGE);
    if (path === "/game.zip") return send(request, response, game.bytes);
    const is_built = path.startsWith("/dist/") && !path.includes("..");
    const data = is_built && (await readFile(join(dist, path.slice("/dist/".length))).catch(() => {}));
    if (data) send(request, response, data);
    else response.writeHead(404).end("Not found");
  });
  // `mount` starts over in a new frame when it chose the wrong kind. Only the last start counts.
  page.on("framedetached", (frame) => {
    if (!outer_frames.has(frame)) return;
    seen.restarts++;
    seen.errors.clear();
  });
  const outer_frames = new WeakSet();
  page.on("frameattached", (frame) => frame.parentFrame() === page.mainFrame() && outer_frames.add(frame));
  await page.goto(origin, { timeout: 0 });
  await page.evaluate(mount_game, script);
  return async () => {
    const { errors, missing } = await page.evaluate("heard");
    for (const message of errors) seen.errors.add(message);
    for (const path of missing) seen.missing.add(path);
  };
}
