import { readFileSync } from "node:fs";

/** The named TypeScript examples of a page of the manual, as files. */
export function examples_in(page) {
  const text = readFileSync(new URL(`../../docs/${page}`, import.meta.url), "utf8");
  return Object.fromEntries(
    Array.from(text.matchAll(/```ts (\w+)\n(.*?)```/gs), ([, name, code]) => [`${name}.ts`, code]),
  );
}
