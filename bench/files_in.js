import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";

/** A folder's files as `{ path: bytes }`, in the order in which a ZIP tool would add them. */
export function files_in(folder) {
  const paths = readdirSync(folder, { recursive: true }).filter((path) =>
    statSync(join(folder, path)).isFile(),
  );
  return Object.fromEntries(paths.sort().map((path) => [path, readFileSync(join(folder, path))]));
}
