import { CartError } from "../fs/errors.js";
import type { ByteStore } from "../sources/byte_store.js";
import { corrupt, type Contents } from "./contents.js";
import { read_kart, type KartOptions } from "./kart/read_kart.js";
import { read_zip, type ZipOptions } from "./zip/read_zip.js";

type Guess = [start: RegExp, what: string];

// These may hold a ZIP near their end, which must not be taken for the cartridge.
const ARCHIVES: Guess[] = [
  [/^7z\xbc\xaf/, "a 7z archive"],
  [/^Rar!/, "a RAR archive"],
  // oxlint-disable-next-line no-control-regex
  [/^\x1f\x8b/, "a gzip file"],
  [/^.{257}ustar/s, "a tar archive"],
];

const OTHERS: Guess[] = [
  [/^$/, "empty"],
  [/^version https:\/\/git-lfs/, "a Git LFS pointer, not the file that it stands for"],
  [
    /^(\xef\xbb\xbf)?\s*<(!doctype|html|head|body|!--|meta|title|script|h1|p\b)/i,
    "an HTML page, perhaps a server's error page",
  ],
  [/^(\xef\xbb\xbf)?\s*[{[]/, "JSON; a kate.json has to be packed first"],
];

/** Reads the index of a `.kart` or a ZIP. The content decides which it is. */
export async function read_contents(store: ByteStore, options: KartOptions & ZipOptions): Promise<Contents> {
  const start = String.fromCharCode(...(await store.read(0, Math.min(store.size, 512))));
  if (start.startsWith("KART")) return read_kart(store, options);
  const guess = (guesses: Guess[]): string | undefined =>
    guesses.find(([pattern]) => pattern.test(start))?.[1];
  const starts_as_zip = start.startsWith("PK\x03\x04");
  const archive = starts_as_zip ? undefined : guess(ARCHIVES);
  const zip = archive ? undefined : await read_zip(store, starts_as_zip, options);
  if (zip) return zip;
  if (starts_as_zip) throw corrupt("the ZIP's directory is missing from its end");
  const what = archive ?? guess(OTHERS);
  throw new CartError(
    "unknown-format",
    `The file is not a .kart cartridge or a ZIP${what ? `: it is ${what}` : ""}.`,
  );
}
