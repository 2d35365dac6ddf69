import { statSync } from "node:fs";
import { basename, join } from "node:path";
import { locate, type Place } from "../disk/locate.js";
import type { DiskCartridge } from "../open_file.js";
import { RESOLUTION_OPTION, resolution_chooser } from "../run/resolution_option.js";
import { command, JSON_OPTION, UsageError } from "./command.js";
import { OPEN_OPTIONS, open_operands, open_options_of } from "./open_operands.js";
import { parse_size } from "./pack.js";
import {
  count_of,
  format_size,
  interruption,
  print,
  print_error,
  print_json,
  progress_bar,
} from "./terminal.js";

/** Without a `kate.json`, the id comes from a ZIP's content or a folder's path. */
const MADE_UP_ID = /^(zip|folder)\//;

/** The id's name, where someone chose the id. It is a stranger's text, and becomes a file's name. */
function name_of({ manifest: { id, metadata } }: DiskCartridge): string {
  const name = MADE_UP_ID.test(id) ? metadata.presentation.title : id.slice(id.indexOf("/") + 1);
  return (name.match(/[\p{L}\p{N}]+/gu) ?? ["game"]).join("-").slice(0, 48);
}

export const export_command = command({
  summary: "Write a web page that plays a game, for any static host",
  operands: "[folder, kate.json or cartridge]",
  count: [0, Infinity],
  options: {
    output: {
      short: "o",
      value: "path",
      help: "The folder, or the single file. Default: <name>-web or <name>.html",
    },
    "single-file": { help: "Write one HTML file, which also plays from disk" },
    "max-size": { value: "size", help: "Split the cartridge into parts of at most this size" },
    force: { help: "Replace a page that is not from an earlier export" },
    ...RESOLUTION_OPTION,
    ...OPEN_OPTIONS,
    ...JSON_OPTION,
  },
  examples: [
    "export my-game -o site",
    "export game.kart --single-file -o game.html",
    "export --max-size 25MB",
  ],
  async run(operands, options) {
    const { "single-file": is_single_file, "max-size": limit, force } = options;
    if (is_single_file && limit) throw new UsageError("A single file cannot be split: leave out --max-size.");
    const max_size = limit === undefined ? undefined : parse_size(limit);
    const resolution_of = resolution_chooser(options.resolution);
    const paths = operands.length ? operands : ["."];
    const [cartridge] = await open_operands(paths, options);
    const place: Place =
      paths.length > 1 ? { kind: "archive", path: paths[0], parts: paths } : locate(paths[0]);
    const output = options.output ?? name_of(cartridge) + (is_single_file ? ".html" : "-web");
    const is_folder =
      !is_single_file || /[\\/]$/.test(output) || statSync(output, { throwIfNoEntry: false })?.isDirectory();
    const page = is_folder ? join(output, "index.html") : output;
    const open_options = {
      ...open_options_of(options),
      title: cartridge.manifest.metadata.presentation.title,
    };

    // Loaded only now, since it holds the player's code.
    const { export_game } = await import("../export/export_game.js");
    const task = { on_progress: progress_bar("Exporting"), signal: interruption() };
    const outputs = await export_game(
      { cartridge, place },
      { page, is_single_file, max_size, force, resolution: resolution_of(cartridge), open_options, ...task },
    ).finally(cartridge.close);

    const sizes = outputs.map((path) => statSync(path).size);
    const size = sizes.reduce((sum, each) => sum + each);
    const too_large = outputs.filter((_, i) => sizes[i] > (max_size ?? Infinity));
    print_error(
      too_large.map((path) => `warning: ${basename(path)} is larger than ${limit}, and cannot be split.`),
    );
    if (MADE_UP_ID.test(cartridge.manifest.id))
      print_error(
        'warning: Without an id, players may lose their saves at an update. "cart-fs init" writes one.',
      );
    if (options.json) return print_json({ outputs, size });
    print([
      `Exported ${is_single_file ? page : output}: ${count_of(outputs.length, "file")} of ${format_size(size)}.`,
      is_single_file ? "Open it in a browser." : "Upload the folder to any static host.",
    ]);
  },
});
