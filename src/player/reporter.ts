import { ROUTES, type Report } from "./protocol.js";

const REPORTS_AT_ONCE = 100;
const LONGEST_TEXT = 2000;
const PAUSE_MS = 250;

/** Sends reports to the terminal, in order. Of an error that repeats with every frame, it sends one. */
export function reporter(): (report: Report) => void {
  const seen = new Set<string>();
  let waiting: Report[] = [];
  let dropped = 0;
  let is_sending = false;

  async function send(): Promise<void> {
    is_sending = true;
    while (waiting.length) {
      if (dropped) waiting.push({ kind: "error", text: `${dropped} more are not shown.` });
      const body = JSON.stringify(waiting);
      [waiting, dropped] = [[], 0];
      await fetch(ROUTES.reports, { method: "POST", body }).catch(() => {});
      await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    }
    is_sending = false;
  }

  return ({ kind, text }) => {
    text = text.slice(0, LONGEST_TEXT);
    if (kind === "restart" || seen.size > 10 * REPORTS_AT_ONCE) seen.clear();
    if (seen.has(text)) return;
    seen.add(text);
    if (waiting.length < REPORTS_AT_ONCE) waiting.push({ kind, text });
    else dropped++;
    if (!is_sending) void send();
  };
}
