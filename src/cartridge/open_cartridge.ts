import type { CartFS, Progress, TaskOptions } from "../fs/cart_fs.js";
import type { Limits } from "../fs/limits.js";
import type { Manifest, Signature } from "../fs/manifest.js";
import { abortable, for_each_file } from "../fs/tasks.js";
import type { Format } from "../formats/contents.js";
import { read_contents } from "../formats/read_contents.js";
import type { Entry } from "../reading/entry.js";
import { Volume } from "../reading/volume.js";
import { BlockCache } from "../sources/block_cache.js";
import { ByteStore } from "../sources/byte_store.js";
import type { HttpOptions } from "../sources/http_client.js";
import { joined_source } from "../sources/joined_source.js";
import { blame_parts, check_parts, PARTS_ADVICE } from "./check_parts.js";
import { host_fs, host_reader } from "./host_fs.js";
import { open_parts, title_of, type CartridgeInput } from "./open_source.js";

export interface OpenOptions extends TaskOptions, HttpOptions {
  /** `false` downloads the whole cartridge before opening it. */
  stream?: boolean;
  /** `false` skips the checksums when reading. `verify()` still checks them. */
  verify?: boolean;
  /** The id to use in place of the cartridge's own. */
  id?: string;
  /** The title of a ZIP without a `kate.json`. Default: the file's name. */
  title?: string;
  /** A `TextDecoder` label for ZIP names that are not marked as UTF-8, such as `"shift_jis"`. */
  name_encoding?: string;
  /** Bytes of memory for caching reads. Default 32 MiB. */
  cache_budget?: number;
  limits?: Partial<Limits>;
}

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

/** Opens a `.kart` or a ZIP. From a URL it fetches only the index, and each file when it is asked for. */
export async function open_cartridge(source: CartridgeInput, options: OpenOptions = {}): Promise<Cartridge> {
  return (await open_with_store(source, options)).cartridge;
}

export async function open_with_store(
  input: CartridgeInput,
  options: OpenOptions,
): Promise<{ cartridge: Cartridge; store: ByteStore }> {
  const { signal, limits = {}, name_encoding, title = title_of(input) } = options;
  let furthest = 0;
  const on_progress = ({ loaded, total }: Progress): void => {
    if (!signal?.aborted) options.on_progress?.({ loaded: (furthest = Math.max(furthest, loaded)), total });
  };
  const parts = await open_parts(input, { ...options, on_progress });
  const is_split = parts.length > 1;
  const source = is_split || !parts.length ? joined_source(parts) : parts[0];
  const store = new ByteStore(source, new BlockCache(options.cache_budget));
  const reader = host_reader();

  async function open(): Promise<Cartridge> {
    if (options.stream === false && !store.is_local) await store.download({ on_progress, signal });
    const { files, ...about } = await read_contents(store, {
      limits,
      name_encoding,
      title,
      on_progress,
      signal,
      read_file: (file) => reader.read({ ...file, store }),
    }).catch((error: unknown) => {
      throw is_split ? blame_parts(error, `These ${parts.length} parts do not make a cartridge`) : error;
    });
    source.opened?.();
    about.manifest.id = options.id ?? about.manifest.id;

    const entries = files.map((file): Entry =>
      Object.assign(file, is_split ? { store, advice: PARTS_ADVICE } : { store }),
    );
    if (is_split)
      await check_parts(
        parts.map((part) => part.size),
        entries,
        reader,
      );
    const skipped = options.verify === false ? entries.map((entry) => entry.checksum) : undefined;
    if (skipped) for (const entry of entries) entry.checksum = undefined;
    const volume = new Volume(about.manifest.id.slice(0, 255), entries, reader);
    return {
      ...host_fs(volume),
      ...about,
      async verify(task = {}) {
        volume.check_open();
        const unchecked = skipped ? entries.map((entry, i) => ({ ...entry, checksum: skipped[i] })) : entries;
        await for_each_file(unchecked, task, (entry, advance) =>
          reader.verify(entry, (bytes) => {
            task.signal?.throwIfAborted();
            advance(bytes);
          }),
        );
      },
      close() {
        volume.close();
        store.close();
      },
    };
  }

  try {
    return { cartridge: await abortable(open(), signal), store };
  } catch (error) {
    store.close();
    throw error;
  }
}
