import type { ExtensionName } from "../bridge/messages.js";
import { request } from "./bridge.js";

interface Extensions {
  hashing: typeof import("../reading/hashing.js");
  linker: typeof import("./extensions/linker/index.js");
  indexed_db: typeof import("./extensions/indexed_db/index.js");
  brotli: typeof import("./extensions/brotli.js");
  web: typeof import("./extensions/web/index.js");
}

/** The extensions that have arrived. */
export const extensions: Partial<Extensions> = {};
const loading = new Map<ExtensionName, Promise<void>>();

/** What extensions import from the guest. `main.ts` fills it, since its parts import this file. */
export const shared = {};

export async function load_extension<Name extends ExtensionName>(name: Name): Promise<Extensions[Name]> {
  if (!loading.has(name)) {
    const arriving = request("extension", { name }).then((code) => {
      extensions[name] = new Function("guest", `${code};return exported`)(shared) as Extensions[Name];
    });
    loading.set(name, arriving);
    arriving.catch(() => loading.delete(name));
  }
  await loading.get(name);
  return extensions[name] as Extensions[Name];
}
