import type { ExtensionName } from "../bridge/messages.js";
import { on_demand } from "../fs/errors.js";

const LOADERS: Record<ExtensionName, () => Promise<{ default: string }>> = {
  hashing: () => import("../reading/hashing.ts?script"),
  linker: () => import("../guest/extensions/linker/index.ts?script"),
  indexed_db: () => import("../guest/extensions/indexed_db/index.ts?script"),
  brotli: () => import("../guest/extensions/brotli.ts?script"),
  web: () => import("../guest/extensions/web/index.ts?script"),
};

export async function extension_code(name: ExtensionName): Promise<string> {
  return (await on_demand(LOADERS[name]())).default;
}
