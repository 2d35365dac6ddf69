import { notify } from "./bridge.js";
import { volume } from "./files.js";

const MOST_REPORTS = 10_000;
const reported = new Set<string>();

/** Tells the host, once, of a path or an outside URL that the game asked for in vain. */
export function report_missing(path: string): void {
  if (reported.has(path) || reported.size >= MOST_REPORTS) return;
  reported.add(path);
  notify({ op: "missing", path, suggestion: (path.startsWith("/") && volume.index.near(path)) || "" });
}

/** The error may be of any realm, or no error at all. */
export function report_error(error: unknown, place = ""): void {
  const { message = error, stack } = Object(error) as Partial<Error>;
  notify({ op: "error", message: String(message), stack: stack ? String(stack) : place });
}
