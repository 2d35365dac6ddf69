import type { DBSchema } from "idb";
import { CartError, quote } from "../fs/errors.js";
import type { Version } from "../manifest/manifest.js";
import type { Contents } from "../formats/contents.js";
import { mark_on_disk } from "../sources/fragile_blob.js";
import { blob_source } from "../sources/local_sources.js";
import type { OwnSource } from "../sources/source.js";
import { Database, keys_of, type Transaction } from "./database.js";
import type { InstalledCartridge, InstallResult } from "./installed.js";
import { take_lease, unless_leased } from "./leases.js";

interface Schema extends DBSchema {
  cartridges: { key: string; value: InstalledCartridge };
  /** The index as it was read at installation, so that names never shift and opening loads no parser. */
  indexes: { key: string; value: Contents };
  /** The cartridge's own bytes: one Blob, or buffers where the browser refuses Blobs. See `GENERATION`. */
  content: { key: [id: string, position: number]; value: Blob | ArrayBuffer };
}

const CHUNK_SIZE = 2 ** 23;
/**
 * In WebKit a Blob dies with its record, so a version stays stored for as long as it is open. The next one starts
 * at the next multiple of this, and the last is the one that is installed.
 */
const GENERATION = 2 ** 40;

/** Where the last version starts. */
async function last_start(transaction: Transaction<Schema>, id: string): Promise<number | undefined> {
  const last = await transaction.objectStore("content").openKeyCursor(keys_of(id), "prev");
  return last ? last.key[1] - (last.key[1] % GENERATION) : undefined;
}

function same_version(a: Version, b: Version): boolean {
  return a.major === b.major && a.minor === b.minor;
}

function fingerprint({ files }: Contents): string {
  return files
    .map(({ path, size, checksum }) => JSON.stringify([path, size, checksum]))
    .sort()
    .join();
}

/** Awaits something other than a request, which would otherwise end the transaction. */
async function keep_open<T>(transaction: Transaction<Schema>, work: Promise<T>): Promise<T> {
  let settled = false;
  void Promise.allSettled([work]).then(() => (settled = true));
  do await transaction.objectStore("cartridges").getKey("");
  while (!settled);
  return work;
}

/** Installed cartridges. Every change is one transaction, so a crash leaves the old state or the new. */
export class CartridgeStore {
  readonly database: Database<Schema>;

  constructor(name: string) {
    this.database = new Database(name, ["cartridges", "indexes", "content"]);
  }

  list(id?: string): Promise<InstalledCartridge[]> {
    return this.database.run("readonly", (transaction) => transaction.objectStore("cartridges").getAll(id));
  }

  /** Closing the source lets an upgrade or a removal take its bytes away. */
  async open(id: string): Promise<[Contents, OwnSource]> {
    const release = await take_lease(this.#lease_of(id));
    const close = (): void => void release().then(() => this.sweep());
    try {
      const [contents, blob] = await this.#read(id);
      return [contents, { ...blob_source(blob), close }];
    } catch (error) {
      close();
      throw error;
    }
  }

  /** Deletes the versions that are neither installed nor open. What fails now is left for the next time. */
  async sweep(): Promise<void> {
    const stale_keys = async (transaction: Transaction<Schema>, id: string): Promise<IDBKeyRange> =>
      (await transaction.objectStore("cartridges").count(id))
        ? IDBKeyRange.bound([id], [id, (await last_start(transaction, id)) ?? 0], false, true)
        : keys_of(id);
    try {
      const ids = await this.database.run("readonly", async (transaction) => {
        const content = transaction.objectStore("content");
        const all = [...new Set((await content.getAllKeys()).map(([id]) => id))];
        const counts = await Promise.all(
          all.map(async (id) => content.count(await stale_keys(transaction, id))),
        );
        return all.filter((_, i) => counts[i]);
      });
      for (const id of ids) {
        await unless_leased(this.#lease_of(id), () =>
          this.database.run("readwrite", async (transaction) =>
            transaction.objectStore("content").delete(await stale_keys(transaction, id)),
          ),
        );
      }
    } catch {
      // Nothing that is installed depends on it.
    }
  }

  #lease_of(id: string): string {
    return JSON.stringify([this.database.name, id]);
  }

  #read(id: string): Promise<[Contents, Blob]> {
    return this.database.run("readonly", async (transaction) => {
      const [about, contents] = await Promise.all([
        transaction.objectStore("cartridges").get(id),
        transaction.objectStore("indexes").get(id),
      ]);
      if (!about || !contents) throw new CartError("not-found", `${quote(id)} is not installed.`);
      const pieces: Blob[] = [];
      const start = (await last_start(transaction, id)) ?? 0;
      let cursor = await transaction
        .objectStore("content")
        .openCursor(IDBKeyRange.bound([id, start], [id, []]));
      for (; cursor; cursor = await cursor.continue())
        pieces.push(cursor.value instanceof Blob ? mark_on_disk(cursor.value) : new Blob([cursor.value]));
      const blob = pieces.length === 1 ? pieces[0] : new Blob(pieces);
      if (blob.size !== about.size)
        throw new CartError("storage", `The browser has lost part of ${quote(id)}. Install it again.`);
      return [contents, blob];
    });
  }

  async write(
    contents: Contents,
    blob: Blob,
    replaces: "always" | "new-version" | "new-content",
    signal?: AbortSignal,
  ): Promise<InstallResult> {
    const { manifest, format } = contents;
    const { id, version, metadata } = manifest;
    const about = {
      id,
      version,
      title: metadata.presentation.title,
      size: blob.size,
      format,
      installed_at: Date.now(),
      manifest,
    };
    const attempt = (as_blob: boolean): Promise<InstallResult> =>
      this.database.run(
        "readwrite",
        async (transaction) => {
          const [cartridges, content] = [
            transaction.objectStore("cartridges"),
            transaction.objectStore("content"),
          ];

          const earlier = await cartridges.get(id);
          if (earlier && replaces !== "always" && same_version(earlier.version, version)) {
            const index = replaces === "new-content" && (await transaction.objectStore("indexes").get(id));
            if (!index || fingerprint(index) === fingerprint(contents))
              return { ...earlier, status: "unchanged" };
          }
          const start = ((await last_start(transaction, id)) ?? -GENERATION) + GENERATION;
          if (as_blob) await content.put(blob, [id, start]);
          for (let at = 0; !as_blob && at < blob.size; at += CHUNK_SIZE) {
            await content.put(await keep_open(transaction, blob.slice(at, at + CHUNK_SIZE).arrayBuffer()), [
              id,
              start + at,
            ]);
          }
          await transaction.objectStore("indexes").put(contents, id);
          await cartridges.put(about, id);
          return { ...about, status: earlier ? "replaced" : "installed" };
        },
        signal,
      );
    // Safari's private mode refuses Blobs, with no error that tells it from other failures.
    return attempt(true)
      .catch((error: unknown) => {
        if (error instanceof CartError && error.code === "storage") return attempt(false);
        throw error;
      })
      .finally(() => this.sweep());
  }

  remove(id: string): Promise<boolean> {
    return this.database
      .run("readwrite", async (transaction) => {
        const cartridges = transaction.objectStore("cartridges");
        const found = await cartridges.count(id);
        await Promise.all([cartridges.delete(id), transaction.objectStore("indexes").delete(id)]);
        return found > 0;
      })
      .finally(() => this.sweep());
  }
}
