import type { CartFS, TaskOptions } from "../fs/cart_fs.js";
import type { Manifest, Signature } from "../manifest/manifest.js";
import { for_each_file } from "../platform/tasks.js";
import type { Contents, Format } from "../formats/contents.js";
import type { Entry } from "../reading/entry.js";
import { Volume } from "../reading/volume.js";
import type { ByteStore } from "../sources/byte_store.js";
import { host_fs, host_reader } from "./host_fs.js";

/** An open `.kart` or ZIP. */
export interface Cartridge extends CartFS {
  readonly manifest: Manifest;
  readonly format: Format;
  /** As the cartridge carries them. They are not verified. */
  readonly signatures: Signature[];
  /** Checks every file against its checksum, and rejects at the first that fails. */
  verify(options?: TaskOptions): Promise<void>;
  /** Stops downloads, frees memory and revokes the cartridge's URLs. */
  close(): void;
}

/** `files` is left as it is, so that a library can store it. */
export function create_cartridge({ files, ...about }: Contents, store: ByteStore, verify = true): Cartridge {
  const reader = host_reader();
  const entries_of = (checked: boolean): Entry[] =>
    files.map((file) => ({ ...file, store, checksum: checked ? file.checksum : undefined }));
  const volume = new Volume(about.manifest.id, entries_of(verify), reader);
  return {
    ...host_fs(volume),
    ...about,
    async verify(options = {}) {
      const entries = volume.index.files;
      await for_each_file(verify ? entries : entries_of(true), options, (entry, advance) =>
        reader.verify(entry, advance),
      );
    },
    close() {
      volume.close();
      store.close();
    },
  };
}
