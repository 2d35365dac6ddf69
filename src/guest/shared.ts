// All that extensions may import from the guest. Each is a bundle of its own, and a copy of these would have
// state of its own, so build/extension_plugin.ts points their imports here.
export { relay } from "./bridge.js";
export { download_all } from "./files.js";
export { report_error, report_missing } from "./report.js";
export { saves } from "./saves.js";
export { original_of } from "./web/attributes.js";
export {
  blob_now,
  blob_of,
  blob_url_of,
  fetch_now,
  is_held,
  or_unchanged,
  text_now,
  type_of,
  url_now,
} from "./web/content.js";
export { answer, without_hash } from "./web/http.js";
export { follow, navigate, open_page } from "./web/navigation.js";
export { define, patch_accessor, patch_constructor, patch_method } from "./web/patch.js";
export { original_name } from "./web/redirect_attribute.js";
export { NAMES_A_FILE, restore_urls, rewrite_css, sheet_url } from "./web/rewrite_css.js";
export { is_javascript, rewrite_html } from "./web/rewrite_html.js";
export { script_url, scripts } from "./web/scripts.js";
export { NAMES, observe, sweep } from "./web/sweep.js";
export {
  ask_for,
  base_url,
  current_url,
  locate,
  parse_url,
  place,
  REAL_URL,
  url_of_path,
} from "./web/urls.js";
export { attempt, map_together, Pending, when_ready } from "./web/waiting.js";
export { WORKER_FAILED } from "./worker_setup.js";
