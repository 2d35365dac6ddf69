// Rewrites scripts that import modules or use `location`. Sent only to games that have such scripts.
import { init } from "es-module-lexer/minimal";
import { scripts } from "../../web/scripts.js";
import { add_import_map } from "./import_map.js";
import { install_location } from "./location.js";
import {
  forget,
  import_module,
  install_modules,
  link_source,
  map_cycles,
  url_of,
  worklet_urls,
} from "./modules.js";

export async function install_linker(): Promise<void> {
  await init();
  install_modules();
  install_location();
  Object.assign(scripts, {
    add_import_map,
    forget,
    import_module,
    link_source,
    map_cycles,
    url_of,
    worklet_urls,
  });
}
