import type { CartFS } from "cart-fs";
import { element, note } from "../dom.js";
import { size_text } from "../format.js";

const TEXT_BYTES = 100_000;
const DUMP_BYTES = 512;
const DUMP_ROW = 16;

/** The start of a file. `text` is `undefined` when it is binary. */
export interface Head {
  bytes: Uint8Array;
  text: string | undefined;
}

/** Reads only as much of a file as is shown, however large it is. */
export async function read_head(fs: CartFS, path: string): Promise<Head> {
  const bytes = new Uint8Array(await new Response(fs.read_stream(path, { end: TEXT_BYTES })).arrayBuffer());
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.subarray(0, 2).join()];
  const text = new TextDecoder(encoding).decode(bytes, { stream: true });
  return { bytes, text: text.includes("\0") ? undefined : text };
}

function hex_dump(bytes: Uint8Array): string {
  const rows = Array.from({ length: Math.ceil(bytes.length / DUMP_ROW) }, (_, row) => {
    const part = bytes.subarray(row * DUMP_ROW, (row + 1) * DUMP_ROW);
    const digits = Array.from(part, (byte) => byte.toString(16).padStart(2, "0")).join(" ");
    return `${digits.padEnd(DUMP_ROW * 3)} ${String.fromCharCode(...part).replace(/[^ -~]/g, ".")}`;
  });
  return rows.join("\n");
}

/** The file as text, or as bytes when it is binary. */
export function source_view({ bytes, text }: Head, size: number): Node[] {
  if (!size) return [note("The file is empty.")];
  const shown = text === undefined ? DUMP_BYTES : TEXT_BYTES;
  const className = text === undefined ? "dump" : "";
  const view = element("pre", { className, tabIndex: 0 }, text ?? hex_dump(bytes.subarray(0, shown)));
  return size > shown ? [view, note(`These are the first ${size_text(shown)}.`)] : [view];
}
