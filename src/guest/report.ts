import { message_of } from "../fs/errors.js";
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

export function report_error(error: unknown, place = ""): void {
  const stack = error instanceof Error && error.stack ? String(error.stack) : place;
  notify({ op: "error", message: message_of(error), stack });
}

export function report_uncaught_errors(): void {
  addEventListener("error", (event) => {
    if (event instanceof ErrorEvent)
      report_error(event.error ?? event.message, `${event.filename}:${event.lineno}`);
  });
  addEventListener("unhandledrejection", ({ reason }) => report_error(reason));
}
