// Runs of either side, kept in the output folder. Attempt 0 is quick, and later ones are patient.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { script_of } from "./in_game.js";
import { open_mounted } from "./mounted_side.js";
import { open_plain } from "./plain_side.js";
import { play } from "./play.js";

const PATIENCE = 8;

/** Plays, and gives the run with its pictures as paths in the output folder. */
async function record(bench, game, side, open, attempt) {
  const run = await play(bench, game, open, attempt ? PATIENCE : 1);
  mkdirSync(join(bench.out, side), { recursive: true });
  const pictures = run.pictures.map((png, index) => {
    const path = `${side}/${game.name}.${attempt}.${index}.png`;
    writeFileSync(join(bench.out, path), png);
    return path;
  });
  return { ...run, pictures };
}

export const mounted_run = (bench, game, attempt) => record(bench, game, "mounted", open_mounted, attempt);

/** From the cache, unless the game, its settings, the browser or the injected script has changed. */
export async function plain_run(bench, game, attempt) {
  const key = createHash("sha256")
    .update(game.bytes)
    .update(JSON.stringify([game.settings, bench.browser.name, script_of(game.settings)]))
    .digest("hex");
  const path = join(bench.out, "plain", `${game.name}.${attempt}.json`);
  const cached = existsSync(path) && JSON.parse(readFileSync(path, "utf8"));
  if (cached.key === key) return cached;
  const run = await record(bench, game, "plain", open_plain, attempt);
  writeFileSync(path, JSON.stringify({ key, ...run }));
  return run;
}
