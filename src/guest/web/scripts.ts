// Scripts run as they are, until a game needs the linker in extensions/linker to take over.
import type { GuestEntry } from "../files.js";
import { blob_url_of, or_unchanged, text_now } from "./content.js";
import { ask_for } from "./urls.js";

interface Scripts {
  /** The URL that runs a script or module. */
  url_of(reference: string, base: string): string;
  /** The text to run in place of a script's own. */
  link_source(source: string, url: string): string;
  /** The modules to add to a worklet, in order. */
  worklet_urls(reference: string, base: string): string[];
  /** Says whether `json` was taken as an import map. */
  add_import_map(json: string, base: string): boolean;
  /** The import map that breaks every cycle among these scripts. */
  map_cycles(entries: GuestEntry[]): Record<string, string>;
  /** A script that has changed is linked afresh when it is next loaded. */
  forget(paths: string[]): void;
  import_module?(url: string): Promise<unknown>;
}

/** The name shows in stack traces, and the fragment keeps selectors such as `script[src$="a.js"]` working. */
export function script_url(code: string, url: string): string {
  return `${blob_url_of(`${code}\n//# sourceURL=${url}\n//# sourceMappingURL=`, "text/javascript;charset=utf-8")}#${url}`;
}

export const scripts: Scripts = {
  url_of(reference, base) {
    const { entry, url } = ask_for(reference, base) ?? {};
    return entry && url
      ? or_unchanged(url.href, () => script_url(text_now(entry), url.href))
      : (url?.href ?? reference);
  },
  link_source: (source) => source,
  worklet_urls: (reference, base) => [scripts.url_of(reference, base)],
  add_import_map: () => false,
  map_cycles: () => ({}),
  forget() {},
};
