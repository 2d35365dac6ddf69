import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** `report.json`, with each game's latest result. It is written after every game, so a run can resume. */
export function open_report(out) {
  const path = join(out, "report.json");
  const { games } = existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : { games: {} };
  function totals() {
    const counts = {};
    for (const { verdict } of Object.values(games)) counts[verdict] = (counts[verdict] ?? 0) + 1;
    return counts;
  }
  function add(name, result) {
    games[name] = result;
    writeFileSync(`${path}.new`, JSON.stringify({ totals: totals(), games }, null, 2));
    renameSync(`${path}.new`, path);
  }
  return { games, totals, add };
}

const percents = (shares) => shares.map((share) => `${(share * 100).toFixed(2)}%`).join(" ");

export function line_of(name, { verdict, seconds, failure, new_errors, differences, noise, ...rest }) {
  const notes = [
    failure,
    new_errors?.[0],
    verdict !== "same" && differences?.some(Boolean) && percents(differences),
    noise && `plain against plain ${percents(noise)}`,
    verdict === "same" && rest.first_alarm && `at first: ${rest.first_alarm}`,
    rest.mounted?.restarts && "started over in another frame",
  ];
  const text = notes.filter(Boolean).map((note) => `; ${note.replace(/\p{Cc}+/gu, " ").slice(0, 160)}`);
  return `${name}: ${verdict} (${seconds} s)${text.join("")}`;
}
