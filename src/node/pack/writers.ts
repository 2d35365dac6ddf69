import { createHash } from "node:crypto";
import { constants, crc32, deflateRawSync } from "node:zlib";
import type { FileStat } from "../../fs/cart_fs.js";
import { CartError } from "../../fs/errors.js";
import type { Manifest } from "../../manifest/manifest.js";
import { parse_config } from "../../formats/config/parse_config.js";
import { Problems } from "../../formats/config/problems.js";
import { INNER_ROOT, is_config_path, write_config } from "../../formats/config/write_config.js";
import { kart_writer } from "../../formats/kart/write_kart.js";
import type { IncomingFile, Sink } from "../../formats/writing.js";
import { zip_writer, type ZipTools } from "../../formats/zip/write_zip.js";
import type { OutputFormat } from "./check_files.js";

export interface CartridgeWriter {
  add(file: IncomingFile): Promise<void>;
  finish(manifest: Manifest, files: readonly FileStat[]): void | Promise<void>;
}

const ZLIB: ZipTools = {
  crc32,
  deflate: (bytes, is_last) =>
    deflateRawSync(bytes, { finishFlush: is_last ? constants.Z_FINISH : constants.Z_SYNC_FLUSH }),
};

/** A ZIP gets a normalised `kate.json`, last, where a reader's first request for the index brings it along. */
function zip_with_config(sink: Sink, { release }: Manifest, planned: readonly FileStat[]): CartridgeWriter {
  const zip = zip_writer(sink, release, ZLIB);
  const root = planned.some(({ path }) => is_config_path(path)) ? INNER_ROOT : undefined;
  return {
    async add(file) {
      if (!root && is_config_path(file.path))
        throw new CartError("invalid-config", "A transform cannot name a file kate.json in a ZIP.");
      await zip.add(root ? { ...file, path: `/${root}${file.path}` } : file);
    },
    async finish(manifest, files) {
      const config = Buffer.from(write_config(manifest, files, root));
      // Thousands of dot files or single types can outgrow what a reader takes.
      const problems = new Problems();
      await parse_config({ size: config.length, read: () => config }, () => release, problems);
      if (problems.failed) throw problems.to_error("The kate.json for this ZIP");
      await zip.add({ path: "/kate.json", mime: "application/json", size: config.length, chunks: [config] });
      zip.finish();
    },
  };
}

export function cartridge_writer(
  format: OutputFormat,
  sink: Sink,
  manifest: Manifest,
  planned: readonly FileStat[],
): CartridgeWriter {
  if (format === "zip") return zip_with_config(sink, manifest, planned);
  return kart_writer(sink, planned.length, () => createHash("sha512"));
}
