// Plays each ZIP of a folder from a plain server and through `mount`, and reports what differs.
import { mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { offline_browser } from "./compare/browser.js";
import { read_game } from "./compare/game.js";
import { ALARMS, judge } from "./compare/judge.js";
import { line_of, open_report } from "./compare/report.js";
import { plain_run } from "./compare/runs.js";
import { start_server } from "./compare/server.js";
import { draw_sheets } from "./compare/sheets.js";

const USAGE = `node bench/compare.js <folder of ZIPs> [name ...] [options]

  --out <folder>    For the report, the pictures and the cached plain side. Default: <folder>/compared
  --dist <folder>   The build to mount with. Default: dist
  --browser <name>  chromium or firefox
  --resume          Skip the games that the report already has
  --alarms          Play only the games that the report has as alarms
  --plain-only      Only fill the cache of the plain side
  --sheet-all       Put every game on the contact sheets, not only the alarms
  --seed <number>   For Math.random and crypto.getRandomValues

These are defaults for every game, which a NAME.json beside NAME.zip overrides:

  --real-time       "real_time": leave the clock alone, for engines that take long to load
  --wait <ms>       "wait": from load to the first picture
  --sub-path <path> "sub_path": where the plain server has the game, such as /my-game/
  --encoded         "encoded": the plain server sends .gz and .br with Content-Encoding
                    
Only there, "input" replaces the usual steps after the first picture. It is a list of ["click", x, y],
["key", "Enter"], ["wait", ms], ["picture"] and ["button"], which clicks the likeliest one in the markup.`;

const flags = (type, ...names) => Object.fromEntries(names.map((name) => [name, { type }]));
const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    ...flags("string", "out", "dist", "browser", "seed", "wait", "sub-path"),
    ...flags("boolean", "resume", "alarms", "plain-only", "sheet-all", "real-time", "encoded", "help"),
  },
});
const [folder, ...selected] = positionals;
if (!folder || options.help) {
  console.log(USAGE);
  process.exit(options.help ? 0 : 2);
}

const {
  out = join(folder, "compared"),
  dist = fileURLToPath(new URL("../dist", import.meta.url)),
  browser: browser_name = "chromium",
} = options;
const defaults = {
  seed: Number(options.seed ?? 1),
  real_time: options["real-time"] ?? false,
  wait: options.wait && Number(options.wait),
  sub_path: options["sub-path"] ?? "/",
  encoded: options.encoded ?? false,
};

const all = readdirSync(folder).flatMap((file) => /^(.+)\.zip$/.exec(file)?.[1] ?? []);
const unknown = selected.filter((name) => !all.includes(name));
if (unknown.length) throw new Error(`${folder} has no ZIP for ${unknown.join(", ")}.`);
mkdirSync(out, { recursive: true });
const report = open_report(out);
const chosen = (selected.length ? selected : all.sort()).filter(
  (name) => !options.alarms || ALARMS.includes(report.games[name]?.verdict),
);
const names = chosen.filter((name) => !(options.resume && report.games[name]));

const server = await start_server();
const bench = { out, dist, server, browser: offline_browser(browser_name, server.port) };
try {
  for (const [index, name] of names.entries()) {
    const start = performance.now();
    const game = read_game(folder, name, defaults);
    const result = options["plain-only"]
      ? { verdict: "played", failure: (await plain_run(bench, game, 0)).failure }
      : await judge(bench, game);
    result.seconds = Math.round((performance.now() - start) / 100) / 10;
    if (!options["plain-only"]) report.add(name, result);
    console.log(`${index + 1}/${names.length} ${line_of(name, result)}`);
  }
  if (!options["plain-only"]) {
    const results = chosen.map((name) => [name, report.games[name]]);
    const alarms = results.filter(([, { verdict }]) => ALARMS.includes(verdict));
    await draw_sheets(bench, options["sheet-all"] ? results : alarms);
    console.log(`The whole report, in ${out}:`, report.totals());
    process.exitCode = alarms.length ? 1 : 0;
  }
} finally {
  await bench.browser.close();
  server.close();
}
