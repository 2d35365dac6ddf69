import { command, JSON_OPTION } from "./command.js";
import { each_file } from "./each_file.js";
import { OPEN_OPTIONS, open_operands, total_size } from "./open_operands.js";
import { count_of, format_size, print, print_error, print_json } from "./terminal.js";

export const verify_command = command({
  summary: "Check every file against its checksum",
  operands: "<cartridge>",
  count: [1, Infinity],
  options: { ...JSON_OPTION, ...OPEN_OPTIONS },
  examples: ["verify game.kart", "verify game.kart.* --json"],
  async run(operands, options) {
    const [cartridge] = await open_operands(operands, options);
    const files = cartridge.list();
    const failures = await each_file(cartridge, files, { label: "Checking" }, async (_, chunks) => {
      while (!(await chunks.next()).done);
    });
    const [size, count] = [total_size(files), count_of(files.length, "file")];
    const verdict =
      cartridge.format === "folder" ? "readable; a folder has no checksums" : "every checksum matches";
    if (options.json) print_json({ ok: !failures.length, file_count: files.length, size, failures });
    else if (failures.length) print_error(`${failures.length} of ${count} failed.`);
    else print(`OK: ${count} of ${format_size(size)}, ${verdict}.`);
  },
});
