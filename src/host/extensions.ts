import type { ExtensionName } from "../bridge/messages.js";
import { CartError, message_of } from "../fs/errors.js";

const LOADERS: Record<ExtensionName, () => Promise<{ default: string }>> = {
  hashing: () => import("../reading/hashing.ts?script"),
  lexer: () => import("../guest/extensions/lexer.ts?script"),
  indexed_db: () => import("../guest/extensions/indexed_db.ts?script"),
  brotli: () => import("../guest/extensions/brotli.ts?script"),
};

export async function extension_code(name: ExtensionName): Promise<string> {
  try {
    return (await LOADERS[name]()).default;
  } catch (cause) {
    const reason = message_of(cause).replace(/\w+:\/\/\S+/g, "a script of cart-fs");
    throw new CartError(
      "network",
      `The page could not load the ${name} code that this game needs: ${reason}`,
      { cause },
    );
  }
}
