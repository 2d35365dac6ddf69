// Rewrites scripts that import modules or use `location`. Sent only to games that have such scripts.
import { init } from "es-module-lexer/minimal";
import type { Scripts, Services } from "../../web/scripts.js";
import { guest } from "./guest.js";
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

export async function create_scripts(services: Services): Promise<Scripts> {
  Object.assign(guest, services);
  await init();
  install_modules();
  install_location();
  return { add_import_map, forget, import_module, link_source, map_cycles, url_of, worklet_urls };
}
