import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { ERROR_CODES } from "../src/fs/errors.js";

const { exports } = JSON.parse(readFileSync(new URL("../package.json", import.meta.url)));

// Whatever is in the snapshot has been promised: lines may be added to it, never taken away.
test("the public names stay", async () => {
  const lines = ERROR_CODES.map((code) => `error code ${code}`);
  for (const [entry, target] of Object.entries(exports)) {
    lines.push(`entry ${entry}`);
    if (!target.types) continue;
    const values = target.default
      ? Object.keys(await import(new URL(`../${target.default}`, import.meta.url).href))
      : [];
    const declarations = readFileSync(new URL(`../${target.types}`, import.meta.url), "utf8");
    const listed = [...declarations.matchAll(/^export (?:type )?\{([^}]*)\}/gm)].flatMap(
      ([, names]) => names.replace(/\btype |\w+ as /g, "").match(/\w+/g) ?? [],
    );
    const declared = Array.from(
      declarations.matchAll(/^export (?:interface|type) (\w+)/gm),
      ([, name]) => name,
    );
    for (const name of new Set([...values, ...listed, ...declared, ...starred]))
      lines.push(`${entry} ${values.includes(name) ? "value" : "type"} ${name}`);
  }
  await expect(`${lines.sort().join("\n")}\n`).toMatchFileSnapshot("fixtures/exports.txt");
});
