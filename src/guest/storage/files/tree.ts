// Changes to the tree of entries. Each shows at once, and resolves when the host has stored it.
import type { SaveChange } from "../../../saves/save_data.js";
import { Refusal } from "../errors.js";
import { saves } from "../saves.js";
import { chunk_names } from "./contents.js";
import {
  entry_change,
  find_entry,
  get_entry,
  is_within,
  new_entry,
  parent_of,
  paths_under,
} from "./entries.js";
import { PREFIX, ROOT, type Entry } from "./entries.js";
import { check_unlocked } from "./locks.js";

function deletions(path: string): SaveChange[] {
  const entry = find_entry(path);
  const chunks = entry?.kind === "file" ? chunk_names(entry) : [];
  return [PREFIX + path, ...chunks].map((name) => [name, null]);
}

export async function open_entry(path: string, kind: Entry["kind"], should_create: boolean): Promise<void> {
  get_entry(parent_of(path), "directory");
  if (should_create && !find_entry(path)) await saves.commit([entry_change(path, new_entry(kind))]);
  else get_entry(path, kind);
}

export async function remove_entry(path: string, is_recursive: boolean): Promise<void> {
  get_entry(path);
  check_unlocked(path);
  // The root stays, but is emptied.
  if (path === ROOT) return saves.commit(saves.names(PREFIX).map((name) => [PREFIX + name, null]));
  const inside = paths_under(path);
  if (inside.length && !is_recursive) throw new Refusal("InvalidModificationError", `${path} is not empty.`);
  await saves.commit([path, ...inside].flatMap(deletions));
}

/** A file takes the place of a file, and a directory that of an empty one. */
export async function move_entry(from: string, to: string): Promise<void> {
  const { kind } = get_entry(from);
  get_entry(parent_of(to), "directory");
  check_unlocked(from);
  if (from === to) return;
  check_unlocked(to);
  if (is_within(to, from) || (find_entry(to)?.kind ?? kind) !== kind || paths_under(to).length)
    throw new Refusal("InvalidModificationError", `${from} cannot be moved to ${to}.`);
  const moves = [from, ...paths_under(from)].flatMap((path): SaveChange[] => [
    [PREFIX + path, null],
    [PREFIX + to + path.slice(from.length), saves.records.get(PREFIX + path) ?? null],
  ]);
  await saves.commit([...deletions(to), ...moves]);
}
