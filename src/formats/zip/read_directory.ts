import { on_demand, quote } from "../../fs/errors.js";
import { check_limit, type Limits } from "../limits.js";
import { normalise_path } from "../../fs/paths.js";
import type { ByteStore } from "../../sources/byte_store.js";
import { check_layout, corrupt, type RareMethod, type StoredFile } from "../contents.js";
import type { NameDecoder } from "./decode_name.js";
import { Fields } from "./fields.js";
import type { Directory } from "./find_directory.js";
import { LOCAL_HEADER_SIZE } from "./local_header.js";

export interface ZipEntries {
  /** Without folders, and with no `mime` yet. Of two with one name, only the later. */
  files: StoredFile[];
  /** The latest entry's date, in MS-DOS form. */
  dos_date: number;
}

const ENTRY_SIZE = 46;
const IN_ZIP64 = 0xffffffff;
/** The systems whose entries hold a Unix mode, and the kind of file in it that is a symbolic link. */
const [UNIX_SYSTEMS, LINK_MODE] = [[3, 19], 0o12];
const RARE_METHODS: Record<number, RareMethod | undefined> = { 9: "deflate64", 14: "lzma" };
const REFUSED_METHODS: Record<number, string> = {
  12: "bzip2",
  93: "Zstandard",
  95: "XZ",
  98: "PPMd",
};

function extra_field(directory: Fields, start: number, end: number, id: number): Fields | undefined {
  for (let at = start; at + 4 <= end; at += 4 + directory.u16(at + 2)) {
    if (directory.u16(at) !== id) continue;
    return new Fields(directory.bytes.subarray(at + 4, Math.min(end, at + 4 + directory.u16(at + 2))));
  }
  return undefined;
}

function why_unsupported(flags: number, method: number): string | undefined {
  if (flags & 1) return "is encrypted. Zip it again without a password";
  if (method === 0 || method === 8 || RARE_METHODS[method]) return undefined;
  return `is compressed with ${REFUSED_METHODS[method] ?? `method ${method}`}. Zip it again with Deflate`;
}

export async function read_directory(
  store: ByteStore,
  { offset, size, count, shift }: Directory,
  name_encoding: string | undefined,
  limits: Partial<Limits>,
): Promise<ZipEntries> {
  if (count * ENTRY_SIZE > size)
    throw corrupt(`the ZIP claims ${count} entries, more than its directory holds`);
  check_limit(limits, "index_size", size, "The size of the index");
  const directory = new Fields(await store.read(offset, size));
  // Decoding all at once is several times faster than name by name, and right for the names that are ASCII.
  const as_text = new TextDecoder("latin1").decode(directory.bytes);
  const files: StoredFile[] = [];
  const latest = new Map<string, StoredFile>();
  let decode_name: NameDecoder | undefined;
  let [seen, inflated, dos_date] = [0, 0, 0];

  for (let at = 0; at + ENTRY_SIZE <= size && directory.u32(at) === 0x02014b50; seen++) {
    const flags = directory.u16(at + 8);
    const method = directory.u16(at + 10);
    const date = directory.u16(at + 14);
    const checksum = directory.u32(at + 16);
    const name_end = at + ENTRY_SIZE + directory.u16(at + 28);
    const extra_end = name_end + directory.u16(at + 30);
    const end = extra_end + directory.u16(at + 32);
    const dos_folder = directory.u32(at + 38) & 0x10;
    const is_link =
      directory.u16(at + 40) >> 12 === LINK_MODE && UNIX_SYSTEMS.includes(directory.bytes[at + 5]);
    if (end > size) throw corrupt("the ZIP's directory ends in the middle of an entry");

    // The ZIP64 field holds only those values that did not fit, in this order.
    let wide_at = 0;
    const widen = (value: number): number => {
      const wide = value === IN_ZIP64 && extra_field(directory, name_end, extra_end, 1);
      return wide && wide.bytes.length >= (wide_at += 8) ? wide.u64(wide_at - 8) : value;
    };
    const full_size = widen(directory.u32(at + 24));
    const packed_size = widen(directory.u32(at + 20));
    const header_offset = widen(directory.u32(at + 42)) + shift;

    const name_start = at + ENTRY_SIZE;
    const unicode_field = extra_field(directory, name_end, extra_end, 0x7075);
    let name = as_text.slice(name_start, name_end);
    if (unicode_field || /[^ -~]/.test(name)) {
      decode_name ??= (await on_demand(import("./decode_name.js"))).name_decoder(name_encoding);
      name = decode_name(directory.bytes.subarray(name_start, name_end), !!(flags & 0x800), unicode_field);
    }
    name = name.replaceAll("\\", "/");
    at = end;
    const path = normalise_path(`/${name}`);
    if (name.endsWith("/") || path === "/" || (dos_folder && !full_size)) continue;
    check_limit(limits, "files", files.length + 1, "The number of files");
    check_limit(limits, "path_length", name.length, "The length of a path");

    const file: StoredFile = {
      path,
      mime: "",
      size: full_size,
      offset: header_offset,
      header_room: LOCAL_HEADER_SIZE,
      checksum,
    };
    const unsupported = why_unsupported(flags, method);
    // A stored file with two sizes is taken for a deflated one, so that it alone fails when it is read.
    const is_packed = method !== 0 || packed_size !== full_size;
    if (unsupported) file.unsupported = unsupported;
    else if (is_packed) {
      check_limit(limits, "inflated_file_size", full_size, "The inflated size of a file");
      check_limit(
        limits,
        "inflated_total_size",
        (inflated += full_size),
        "The inflated size of the cartridge",
      );
    }
    if (is_packed) file.deflated_size = packed_size;
    if (RARE_METHODS[method]) file.method = RARE_METHODS[method];
    if (is_link) file.is_link = true;

    // A repeated name is an update appended to the archive, unless the directory is damaged.
    if (latest.has(path)) {
      const raw_name = directory.bytes.subarray(name_start, name_end);
      const local_name = await store.read(header_offset + LOCAL_HEADER_SIZE, raw_name.length);
      if (local_name.some((byte, i) => byte !== raw_name[i])) throw corrupt(`${quote(path)} is there twice`);
    }
    latest.set(path, file);
    files.push(file);
    dos_date = Math.max(dos_date, date);
  }
  // Tools that know no ZIP64 let the count wrap around.
  if (seen % 0x10000 !== count % 0x10000) throw corrupt(`the ZIP claims ${count} entries but lists ${seen}`);
  check_layout(files, 0, offset);
  return { files: [...latest.values()], dos_date };
}
