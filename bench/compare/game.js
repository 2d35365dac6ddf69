import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The usual ways past a title screen, and then some play. */
const INPUT = [
  ["button"],
  ["button"],
  ["click", 400, 300],
  ["key", "Enter"],
  ["key", "Space"],
  ["picture"],
  ["click", 400, 420],
  ["click", 200, 200],
  ["key", "ArrowRight"],
  ["key", "ArrowUp"],
  ["key", "KeyD"],
  ["wait", 400],
  ["picture"],
];

/** A ZIP with its settings, where `steps` is all that happens after `load`. */
export function read_game(folder, name, defaults) {
  const side_file = join(folder, `${name}.json`);
  const own = existsSync(side_file) ? JSON.parse(readFileSync(side_file, "utf8")) : {};
  const { wait, input = INPUT, sub_path, ...rest } = { ...defaults, ...own };
  const path = join(folder, `${name}.zip`);
  const settings = {
    ...rest,
    sub_path: `/${sub_path}/`.replace(/\/+/g, "/"),
    steps: [["wait", wait ?? (rest.real_time ? 10_000 : 600)], ["picture"], ...input],
  };
  return { name, path, bytes: readFileSync(path), settings };
}
