// Packing speed beside Kate's packer, and peak memory on large games.
//   npm run build && npm install --prefix bench && node bench/pack.js [speed] [memory] [huge]
// Without a name it runs speed and memory, and needs 4 GB of disk; huge needs 5 GB.
import { spawnSync } from "node:child_process";
import { createCipheriv } from "node:crypto";
import * as fs from "node:fs";
import { cpus, tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const [KIB, MIB, GIB] = [2 ** 10, 2 ** 20, 2 ** 30];
const ROUNDS = 5;
const CART_FS = fileURLToPath(new URL("../dist/cli.js", import.meta.url));
const KART = fileURLToPath(new URL("node_modules/@qteatime/kate-tools/cli/kart.js", import.meta.url));
const REPORT_MEMORY = `import { writeSync } from "node:fs";
process.on("exit", () => writeSync(3, String(process.resourceUsage().maxRSS)));`;

const CONFIG = {
  id: "example.org/bench",
  version: { major: 1, minor: 0 },
  release: { year: 2024, month: 1, day: 1 },
  metadata: {
    presentation: { author: "Bench", title: "Bench", tagline: "Bench" },
    classification: { rating: "general" },
  },
  files: ["index.html", "data/**/*.bin"],
  platform: { type: "web-archive", html: "index.html", bridges: [] },
};

const cipher = createCipheriv("aes-128-ctr", Buffer.alloc(16), Buffer.alloc(16));
const noise = (size) => cipher.update(Buffer.alloc(size));
// Hexadecimal deflates to about half, so a ZIP has to compress all of it.
const text = (size) => noise(size / 2).toString("hex");

/** Without `fill`, the files are holes that take no disk. */
function write_game(folder, sizes, fill) {
  fs.writeFileSync(join(folder, "kate.json"), JSON.stringify(CONFIG));
  fs.writeFileSync(join(folder, "index.html"), "<!doctype html>");
  sizes.forEach((size, i) => {
    const path = join(folder, "data", String(i % 50), `${i}.bin`);
    fs.mkdirSync(dirname(path), { recursive: true });
    const descriptor = fs.openSync(path, "w");
    for (let done = 0; fill && done < size; done += MIB)
      fs.writeFileSync(descriptor, fill(Math.min(MIB, size - done)));
    fs.ftruncateSync(descriptor, size);
    fs.closeSync(descriptor);
  });
  // Otherwise the first packer would wait for the disk to take the game's files.
  spawnSync("sync");
}

/** A whole process, start-up included. */
function run(cwd, ...args) {
  const start = performance.now();
  const preload = `data:text/javascript,${encodeURIComponent(REPORT_MEMORY)}`;
  const stdio = ["ignore", "pipe", "pipe", "pipe"];
  const { status, output } = spawnSync(process.execPath, ["--import", preload, ...args], {
    cwd,
    stdio,
    maxBuffer: GIB,
  });
  if (status !== 0) throw new Error(`${args.join(" ")} failed:\n${output[2]}`);
  return { seconds: (performance.now() - start) / 1000, megabytes: (Number(output[3]) * KIB) / 1e6 };
}

/** Packs in turns, checks the first output of each packer, and prints the median time and the highest memory. */
function compare(folder, packers, rounds) {
  const results = packers.map(() => []);
  for (let round = 0; round < rounds; round++) {
    packers.forEach(({ args, output }, i) => {
      const result = run(folder, ...args, "--output", output);
      results[i].push({ ...result, size: fs.statSync(join(folder, output)).size });
      if (round === 0) run(folder, CART_FS, "verify", output);
      fs.rmSync(join(folder, output));
    });
  }
  return results.map((runs, i) => {
    const times = runs.map(({ seconds }) => seconds).sort((a, b) => a - b);
    const median = times[rounds >> 1];
    const spread = rounds > 1 ? ` (${times[0].toFixed(2)} to ${times.at(-1).toFixed(2)})` : "";
    const memory = Math.max(...runs.map(({ megabytes }) => megabytes)).toFixed(0);
    const size = (runs[0].size / 1e6).toFixed(0);
    console.log(
      `  ${packers[i].name.padEnd(15)} ${median.toFixed(2)} s${spread}, ${memory} MB of memory, ${size} MB written`,
    );
    return median;
  });
}

const OURS = ["kart", "zip"].map((extension) => ({
  name: `cart-fs .${extension}`,
  args: [CART_FS, "pack", "kate.json"],
  output: `game.${extension}`,
}));
const KATE = { name: "Kate's kart", args: [KART, "kate.json"], output: "kate.kart" };

const CASES = {
  speed(folder) {
    if (!fs.existsSync(KART)) throw new Error("The peer is missing. Run: npm install --prefix bench");
    console.log(`5,000 files of 4 KiB and one of 64 MiB, median of ${ROUNDS}`);
    write_game(folder, [...Array(5000).fill(4 * KIB), 64 * MIB], noise);
    const [kate, ours] = compare(folder, [KATE, ...OURS], ROUNDS);
    console.log(`  cart-fs packs a .kart ${(kate / ours).toFixed(1)}× as fast`);
  },
  memory(folder) {
    console.log("2 GiB: 1,024 files of 1 MiB and one of 1 GiB");
    write_game(folder, [...Array(1024).fill(MIB), GIB], text);
    compare(folder, OURS, 1);
  },
  huge(folder) {
    console.log("Past 4 GiB: three files of 1.5 GiB, and a small one behind them");
    write_game(folder, [1.5 * GIB, 1.5 * GIB, 1.5 * GIB, KIB]);
    compare(folder, OURS, 1);
  },
};

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}`);
for (const name of process.argv.length > 2 ? process.argv.slice(2) : ["speed", "memory"]) {
  if (!CASES[name]) throw new Error(`The cases are ${Object.keys(CASES).join(", ")}.`);
  const folder = fs.mkdtempSync(join(tmpdir(), "cart-fs-bench-"));
  try {
    CASES[name](folder);
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}
