// A split cartridge is `game.kart.001`, `game.kart.002` and so on: plain slices, which `cat` can join.
import { readdirSync } from "node:fs";
import { basename, dirname } from "node:path";

export const PART_SUFFIX = /\.\d{3,}$/;

export function part_path(whole: string, number: number): string {
  return `${whole}.${String(number).padStart(3, "0")}`;
}

/** The numbers of the parts that are on disk, in order. */
export function part_numbers(whole: string): number[] {
  const name = basename(whole);
  let siblings: string[];
  try {
    siblings = readdirSync(dirname(whole));
  } catch {
    return [];
  }
  return siblings
    .map((sibling) => ({ sibling, number: Number(sibling.slice(name.length + 1)) }))
    .filter(
      ({ sibling, number }) => Number.isInteger(number) && number > 0 && sibling === part_path(name, number),
    )
    .map(({ number }) => number)
    .sort((a, b) => a - b);
}
