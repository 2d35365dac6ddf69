import { kate_api } from "../kate_api.js";
import { define } from "../patch.js";
import type { Realm } from "../realm.js";

export function install_kate_api({ scope }: Realm): void {
  define(scope, "KateAPI", kate_api);
}
