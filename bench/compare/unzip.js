import { execFileSync } from "node:child_process";
import { unzipSync } from "fflate";

/** A game's files and its entry page, found without any of the code under test. */
export function unzip({ path, bytes }) {
  const rare = [];
  const files = unzipSync(bytes, {
    filter({ name, compression }) {
      if (/[/\\]$|(^|\/)(__MACOSX\/|\.DS_Store$)/.test(name)) return false;
      const is_usual = compression === 0 || compression === 8;
      if (!is_usual) rare.push(name);
      return is_usual;
    },
  });
  for (const name of rare)
    files[name] = execFileSync("7z", ["x", "-so", "--", path, name], { maxBuffer: Infinity });

  let entries = Object.entries(files).map(([name, data]) => [name.split(/[/\\]/).filter(Boolean), data]);
  const is_wrapped = () => entries.every(([parts]) => parts.length > 1 && parts[0] === entries[0][0][0]);
  while (entries.length && is_wrapped()) entries = entries.map(([parts, data]) => [parts.slice(1), data]);

  const by_name = new Map(entries.map(([parts, data]) => [parts.join("/"), data]));
  const candidates = [/^index\.html$/, /^[^/]*\.html?$/i, /\/index\.html$/]
    .map((pattern) => [...by_name.keys()].filter((name) => pattern.test(name)))
    .find((names) => names.length === 1);
  if (!candidates) throw new Error("The ZIP has no entry page.");
  return { files: by_name, entry: candidates[0] };
}
