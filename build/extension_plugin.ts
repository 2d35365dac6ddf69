import { readFileSync } from "node:fs";
import { posix } from "node:path";
import type { Plugin } from "vite";

const SHARED = "\0shared";

/** In a bundle of `guest/extensions`, imports from the rest of the guest come from the variable `guest`. */
export function extension_plugin(entry: string): Plugin | undefined {
  const guest = /^(.*\/guest\/)extensions\//.exec(entry)?.[1];
  if (!guest) return undefined;
  return {
    name: "extension",
    enforce: "pre",
    resolveId(source, importer) {
      const path = importer && source.startsWith(".") ? posix.join(posix.dirname(importer), source) : "";
      return path.startsWith(guest) && !path.startsWith(`${guest}extensions/`) ? SHARED : undefined;
    },
    load(id) {
      if (id !== SHARED) return undefined;
      const lists = readFileSync(`${guest}shared.ts`, "utf8").match(/(?<=^export \{)[^}]*/gm) ?? [];
      return `export const { ${lists.join().match(/\w+/g)?.join()} } = guest;`;
    },
  };
}
