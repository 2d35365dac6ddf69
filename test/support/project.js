import { spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));

/** A sound kate.json that packs everything and draws no warning. */
export const config_of = ({ metadata, platform, ...rest } = {}) => ({
  id: "example.org/game",
  version: { major: 1, minor: 0 },
  release: { year: 2024, month: 5, day: 6 },
  files: ["**/*"],
  ...rest,
  metadata: {
    classification: { rating: "general" },
    ...metadata,
    presentation: { author: "a", title: "t", tagline: "l", ...metadata?.presentation },
  },
  platform: { type: "web-archive", html: "index.html", ...platform },
});

export function write_files(folder, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
}

/** A folder of `{ path: text or bytes }` that is deleted after the test. */
export function folder_with(files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "cart-fs-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  write_files(folder, files);
  return folder;
}

/** A folder with an entry page, a kate.json and these files. */
export const project_with = (files = {}, config = {}) =>
  folder_with({ "index.html": "<p>", "kate.json": JSON.stringify(config_of(config)), ...files });

export async function texts_of(fs) {
  return Object.fromEntries(
    await Promise.all(fs.list().map(async ({ path }) => [path, await fs.read_text(path)])),
  );
}

/** Runs a program to its end. The promise also has its `child`. */
export function run_program(program, args, { cwd, env } = {}) {
  const child = spawn(program, args, {
    cwd,
    env: { ...process.env, ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const [out, err] = [child.stdout.toArray(), child.stderr.toArray()];
  const ended = new Promise((resolve) => child.on("close", resolve)).then(async (status) => {
    const bytes = Buffer.concat(await out);
    return { status, bytes, stdout: String(bytes), stderr: String(Buffer.concat(await err)) };
  });
  return Object.assign(ended, { child });
}

export const cart_fs = (args, options) => run_program(process.execPath, [CLI, ...args], options);
