import type { MappedFile } from "../cartridge/file_map.js";
import { encode_path } from "../fs/encode_path.js";
import { CartError, quote } from "../fs/errors.js";
import { range_request } from "../sources/http_responses.js";
import type { Source } from "../sources/source.js";
import { ROUTES, type LiveFile } from "./protocol.js";

const BATCH_SIZE = 2 ** 26;

function remote_source({ stored, size }: LiveFile): Source {
  return {
    size,
    async read(offset, length) {
      if (!length) return new Uint8Array();
      const response = await fetch(ROUTES.files + encode_path(stored), range_request(offset, length));
      if (!response.ok) throw new CartError("network", `${quote(stored)}: ${await response.text()}`);
      return new Uint8Array(await response.arrayBuffer());
    },
  };
}

/** By stored name. The smallest files come at once, in one request; the rest are read when the game asks. */
export async function fetch_files(files: LiveFile[]): Promise<Record<string, MappedFile>> {
  let left = BATCH_SIZE;
  const by_size = files.toSorted((a, b) => a.size - b.size);
  const wanted = by_size.filter(({ size }) => (left -= size) >= 0).map(({ path }) => path);
  const batch = await fetch(ROUTES.batch, { method: "POST", body: JSON.stringify(wanted) })
    .then(async (response) => new Map([...(await response.formData())] as [string, File][]))
    .catch(() => undefined);
  return Object.fromEntries(
    by_size.map((file, i) => [
      file.stored,
      { data: batch?.get(String(i)) ?? remote_source(file), mime: file.mime },
    ]),
  );
}
