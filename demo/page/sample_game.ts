import type { Library } from "cart-fs";
import { id } from "../game/kate.json";
import url from "../game/kate.json?cartridge";

/** Holds the address that the sample was last installed from, which changes with its content. */
const SOURCE_KEY = "cart-fs-demo-sample";

/** The id of the game that comes with the demo. */
export const SAMPLE_ID = id;

/** Installs the sample game, in place of any earlier build of it. */
export async function install_sample(library: Library): Promise<void> {
  await library.install(url, { replace: true });
  localStorage.setItem(SOURCE_KEY, url);
}

/** Installs the sample on a first visit and keeps it current, unless the visitor has removed it. */
export async function update_sample(library: Library): Promise<void> {
  const source = localStorage.getItem(SOURCE_KEY);
  const is_installed = (await library.list()).some((installed) => installed.id === id);
  if (source === null || (is_installed && source !== url)) await install_sample(library);
}
