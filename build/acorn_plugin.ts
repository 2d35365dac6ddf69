import type { Plugin } from "vite";

const UNUSED = /^(\S+\.regexp_\w+ = |for \([^]*buildUnicodeData\()/;

/** Leaves out acorn's checker of regular expressions, which our parser turns off and no bundler can see is dead. */
export function acorn_plugin(): Plugin {
  return {
    name: "acorn",
    transform(code, id) {
      if (!id.endsWith("/acorn/dist/acorn.mjs")) return undefined;
      const statements = this.parse(code).body.map(({ start, end }) => code.slice(start, end));
      return statements.filter((statement) => !UNUSED.test(statement)).join("\n");
    },
  };
}
