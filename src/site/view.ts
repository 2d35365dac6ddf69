// The elements of page.ts. Every text goes in as text.
import type { Progress } from "../fs/cart_fs.js";

const find = <Found extends HTMLElement>(selector: string): Found =>
  document.querySelector(selector) as Found;

export const screen = find("#screen");
const splash = find("#splash");
const bar = find<HTMLProgressElement>("progress");
const notice = find("#notice");
find("#notice button").onclick = hide_notice;

export function show_title(title: string): void {
  document.title = find("h1").textContent = title;
}

export function show_progress({ loaded, total }: Progress): void {
  const megabytes = (bytes: number): string => (bytes / 2 ** 20).toFixed(1);
  if (total) Object.assign(bar, { max: total, value: loaded });
  if ((total ?? loaded) >= 2 ** 20)
    find("#status").textContent = `${megabytes(loaded)}${total ? ` of ${megabytes(total)}` : ""} MB`;
}

export function show_game(): void {
  splash.hidden = true;
}

/** Leaves the title and the cover, with nothing loading. */
export function show_stopped(): void {
  splash.hidden = false;
  bar.hidden = true;
  find("#status").textContent = "";
}

export function show_notice(heading: string, detail = ""): void {
  find("#notice strong").textContent = heading;
  find("#notice pre").textContent = detail;
  notice.hidden = false;
}

export function hide_notice(): void {
  notice.hidden = true;
}
