import type { InstallResult, Progress } from "cart-fs";
import { ask } from "./ask.js";
import { button, by_id, element } from "./dom.js";
import { size_text } from "./format.js";
import { complain, tell } from "./notices.js";
import { play } from "./player.js";
import type { Shelf } from "./shelf_type.js";

async function install_with_bar(
  { library }: Shelf,
  source: File[] | string,
  name: string,
  replace: boolean,
): Promise<InstallResult | undefined> {
  const cancel = new AbortController();
  const bar = element("progress", { ariaLabel: `Adding ${name}` });
  const label = element("span", {}, name);
  const row = element(
    "li",
    {},
    label,
    bar,
    button("Cancel", () => cancel.abort()),
  );
  by_id("installs").append(row);

  function on_progress({ loaded, total }: Progress): void {
    if (total) bar.value = loaded / total;
    label.textContent = `${size_text(loaded)}${total ? ` of ${size_text(total)}` : ""} · ${name}`;
  }

  try {
    return await library.install(source, { replace, on_progress, signal: cancel.signal });
  } catch (error) {
    if (!cancel.signal.aborted) complain(`${name} was not added`, error);
    return undefined;
  } finally {
    row.remove();
  }
}

/** Puts a file (whole or in parts), or what is at an address, on the shelf and plays it. Says whether it is there now. */
export async function install(shelf: Shelf, source: File[] | string, replace = false): Promise<boolean> {
  const name = typeof source === "string" ? source : source[0].name;
  const result = await install_with_bar(shelf, source, name, replace);
  if (!result) return false;
  const { id, title, status, manifest } = result;
  await shelf.refresh(id);
  if (status !== "unchanged" && manifest.platform.html !== null) play();
  if (status !== "unchanged") tell(`${title} ${status === "replaced" ? "was replaced" : "is on the shelf"}.`);
  else if (
    await ask(`${name} is already on the shelf`, `It has the same id and version as ${title}.`, ["Replace"])
  )
    return install(shelf, source, true);
  return true;
}
