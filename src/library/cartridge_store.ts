import type { DBSchema } from "idb";
import { CartError, quote } from "../fs/errors.js";
import type { Version } from "../manifest/manifest.js";
import type { Contents } from "../formats/contents.js";
import { mark_on_disk } from "../sources/fragile_blob.js";
import { Database, keys_of, type Transaction } from "./database.js";
import type { InstalledCartridge, InstallResult } from "./installed.js";

interface Schema extends DBSchema {
  cartridges: { key: string; value: InstalledCartridge };
  /** The index as it was read at installation, so that names never shift and opening loads no parser. */
  indexes: { key: string; value: Contents };
  /** The cartridge's own bytes: one Blob, or buffers where the browser refuses Blobs. */
  content: { key: [id: string, position: number]; value: Blob | ArrayBuffer };
}

const CHUNK_SIZE = 2 ** 23;

function same_version(a: Version, b: Version): boolean {
  return a.major === b.major && a.minor === b.minor;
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

  read(id: string): Promise<[Contents, Blob]> {
    return this.database.run("readonly", async (transaction) => {
      const [about, contents] = await Promise.all([
        transaction.objectStore("cartridges").get(id),
        transaction.objectStore("indexes").get(id),
      ]);
      if (!about || !contents) throw new CartError("not-found", `${quote(id)} is not installed.`);
      const pieces: Blob[] = [];
      let cursor = await transaction.objectStore("content").openCursor(keys_of(id));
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
    replace: boolean,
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
          if (earlier && !replace && same_version(earlier.version, version))
            return { ...earlier, status: "unchanged" };
          await content.delete(keys_of(id));
          if (as_blob) await content.put(blob, [id, 0]);
          for (let at = 0; !as_blob && at < blob.size; at += CHUNK_SIZE) {
            await content.put(await keep_open(transaction, blob.slice(at, at + CHUNK_SIZE).arrayBuffer()), [
              id,
              at,
            ]);
          }
          await transaction.objectStore("indexes").put(contents, id);
          await cartridges.put(about, id);
          return { ...about, status: earlier ? "replaced" : "installed" };
        },
        signal,
      );
    // Safari's private mode refuses Blobs, with no error that tells it from other failures.
    return attempt(true).catch((error: unknown) => {
      if (error instanceof CartError && error.code === "storage") return attempt(false);
      throw error;
    });
  }

  remove(id: string): Promise<boolean> {
    return this.database.run("readwrite", async (transaction) => {
      const cartridges = transaction.objectStore("cartridges");
      const found = await cartridges.count(id);
      await Promise.all([
        cartridges.delete(id),
        transaction.objectStore("indexes").delete(id),
        transaction.objectStore("content").delete(keys_of(id)),
      ]);
      return found > 0;
    });
  }
}
