// Edits a script where it names a module or its own place. A lexer finds those places, so strings, comments
// and regular expressions are never touched.
import { parse } from "es-module-lexer/minimal";
import { map_together } from "../../web/waiting.js";

type Lexed = ReturnType<typeof parse>;
type Import = Lexed[0][number];

type Edit = [start: number, end: number, text: string];

/** Gives the new text of a static import's statement. */
export type Linker = (found: Import & { n: string }, statement: string) => string;

// `location` cannot be patched, so its uses go through a property of ours: see location.ts.
const PART = "(?:href|origin|protocol|host|hostname|port|pathname|search|assign|replace|reload|toString)";
const LOCATION = new RegExp(
  [
    // A part of it is named.
    String.raw`(?<![\w$#])location(?=\s*(?:\??\.\s*|\[["'])${PART}\b)`,
    // It is assigned to, or handed on whole.
    String.raw`location(?<=(?<![\w$.])(?:window|document|globalThis)\.location)(?=\s*(?:=(?!=)|[,;)}]|\+(?!\+)|\n\s*[\w$]))`,
    // It is destructured.
    String.raw`location(?<=\}\s*=\s*location)(?=[,;\r\n])`,
  ].join("|"),
  "g",
);
const IMPORT_META = -2;
const PROBE = ";import.meta ";

/** Nothing, where the script has no need or the lexer takes it for broken; the browser then says why. */
export function lex(source: string): Lexed {
  try {
    if (/\b(?:import|export)\b/.test(source)) return parse(source);
  } catch {
    // Falls through.
  }
  return [[], []];
}

export const is_static = (found: Import): found is Import & { n: string } =>
  found.d === -1 && found.n !== undefined;

/** The lexer knows only imports, so each `location` is dressed up as one to learn whether it is code. */
function location_edits(source: string): Edit[] {
  const matches = source.includes("location") ? [...source.matchAll(LOCATION)] : [];
  if (!matches.length) return [];
  const in_code = new Set(lex(source.replace(LOCATION, PROBE))[0].map(({ s }) => s));
  return matches.flatMap(({ index, 0: word }, i): Edit[] => {
    if (!in_code.has(index + i * (PROBE.length - word.length) + 1)) return [];
    const end = index + word.length;
    const next = source.slice(end, end + 40).trimStart();
    return [[end, end, /^\+?=/.test(next) ? ".__cart.href" : /^[.[]/.test(next) ? ".__cart" : "?.__cart"]];
  });
}

export function rewrite_script(source: string, url: string, link: Linker): string {
  const referrer = JSON.stringify(url);
  const edits = map_together(lex(source)[0], (found): Edit => {
    const { ss, se, d } = found;
    if (is_static(found)) return [ss, se, link(found, source.slice(ss, se))];
    return d === IMPORT_META
      ? [ss, se, `__cart_meta(${referrer})`]
      : [ss, source.indexOf("(", ss) + 1, `__cart_import(${referrer},`];
  });
  let [rewritten, done] = ["", 0];
  for (const [start, end, text] of [...edits, ...location_edits(source)].sort((a, b) => a[0] - b[0])) {
    rewritten += source.slice(done, start) + text;
    done = end;
  }
  return rewritten + source.slice(done);
}
