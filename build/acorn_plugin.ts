import type { Plugin } from "vite";

const START = String.raw`/\p{ID_Start}/u`;
const CONTINUE = String.raw`/[\p{ID_Continue}\u200c\u200d]/u`;

/** How a top-level statement of acorn's starts, and what takes its place. */
const REPLACEMENTS: [RegExp, string][] = [
  // The checker of regular expressions, which our parser turns off and no bundler can see is dead.
  [/^\S+\.regexp_\w+ = /, ""],
  [/^for \([^]*buildUnicodeData\(/, ""],
  // The tables of the letters in names, which browsers have.
  [/^var nonASCIIidentifierStart = /, `var nonASCIIidentifierStart = ${START};`],
  [/^var nonASCIIidentifier = /, `var nonASCIIidentifier = ${CONTINUE};`],
  [/^var astralIdentifierStartCodes = /, `var astralIdentifierStartCodes = ${START};`],
  [/^var astralIdentifierCodes = /, `var astralIdentifierCodes = ${CONTINUE};`],
  [
    /^function isInAstralSet\(/,
    "function isInAstralSet(code, set) { return set.test(String.fromCodePoint(code)) }",
  ],
];

/** Leaves a quarter of acorn out of the guest. The build fails if a later acorn is laid out otherwise. */
export function acorn_plugin(): Plugin {
  return {
    name: "acorn",
    transform(code, id) {
      if (!id.endsWith("/acorn/dist/acorn.mjs")) return undefined;
      const statements = this.parse(code).body.map(({ start, end }) => code.slice(start, end));
      for (const [start] of REPLACEMENTS)
        if (!statements.some((statement) => start.test(statement))) this.error(`acorn has no ${start}.`);
      return statements
        .map((statement) => REPLACEMENTS.find(([start]) => start.test(statement))?.[1] ?? statement)
        .join("\n");
    },
  };
}
