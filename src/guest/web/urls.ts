// From a game's URL to a file, as a static web server would go.
import { ORIGIN } from "../../bridge/frame_page.js";
import { folder_of, resolve_path } from "../../fs/paths.js";
import { volume, type GuestEntry } from "../files.js";
import { report_missing } from "../report.js";

const NativeURL = URL;
/** Where the browser says that we are, without the fragment. */
export const [REAL_URL] = location.href.split("#");

export const place = {
  /** The URL of this page or worker, as the game sees it. */
  url: new URL(ORIGIN),
  entry_page: "/",
  /** The sub-path that the game was built for, once a URL has shown it, and the folder that it stands for. */
  mounted_at: undefined as [prefix: string, folder: string] | undefined,
};

export interface Located {
  url: URL;
  /** Whether the URL is on the game's own imagined server. */
  is_own: boolean;
  entry?: GuestEntry;
}

// What code gets from gluing together the real `location`, whose origin is "null" and whose path is "srcdoc".
const GLUED = /^(?:null|about:\/\/|file:\/\/)(?:srcdoc\/?|\/)|^about:srcdoc\//;

export function current_url(): URL {
  const url = new NativeURL(place.url);
  if (globalThis.document) url.hash = location.hash;
  return url;
}

export function base_url(): string {
  const base = globalThis.document?.querySelector("base[href]") && document.baseURI;
  return base?.startsWith("http") ? base : place.url.href;
}

export function url_of_path(path: string): string {
  return (
    ORIGIN +
    path
      .split("/")
      .map((segment) => segment.replace(/[%?#\\\t\n\r]/g, encodeURIComponent))
      .join("/")
  );
}

export function parse_url(reference: string, base = base_url()): URL | undefined {
  try {
    return new NativeURL(reference.replace(GLUED, "/"), base);
  } catch {
    return undefined;
  }
}

function file_at(path: string): GuestEntry | undefined {
  const { index } = volume;
  return index.find(resolve_path(path)) ?? index.find(resolve_path(`${path}/index.html`));
}

/** A build for `/my-game/` names `/my-game/assets/a.js`, which the cartridge holds as `/assets/a.js`. */
export function learn_sub_path(prefix: string, folder = folder_of(place.entry_page)): void {
  place.mounted_at ??= [prefix, folder];
}

function file_of(path: string, is_root_relative: boolean): GuestEntry | undefined {
  const exact = file_at(path);
  if (exact) return exact;
  if (place.mounted_at) {
    const [prefix, folder] = place.mounted_at;
    return path.startsWith(prefix) ? file_at(folder + path.slice(prefix.length)) : undefined;
  }
  for (let end = 0; is_root_relative && end >= 0; end = path.indexOf("/", end + 1)) {
    const prefix = path.slice(0, end + 1);
    // A folder that the cartridge has is no sub-path: the file is just not in it.
    if (end && volume.index.below(resolve_path(prefix)).length) break;
    const entry = volume.index.find(resolve_path(folder_of(place.entry_page) + path.slice(end + 1)));
    if (!entry) continue;
    learn_sub_path(prefix);
    return entry;
  }
  return undefined;
}

/** `undefined` for what the browser handles by itself, such as `data:` and `blob:` URLs. */
export function locate(reference: string, base?: string): Located | undefined {
  const url = /^(data|blob):/i.test(reference) ? undefined : parse_url(reference, base);
  if (!url || !/^(http|ws)s?:$/.test(url.protocol)) return undefined;
  const is_own = url.origin === ORIGIN;
  return { url, is_own, entry: is_own ? file_of(url.pathname, /^\s*\//.test(reference)) : undefined };
}

/** As `locate`, for a file that the game wants now: a miss is reported to the host. */
export function ask_for(reference: string, base?: string): Located | undefined {
  const located = locate(reference, base);
  if (located && !located.entry) {
    const { url, is_own } = located;
    const [prefix, folder] = place.mounted_at ?? ["/", "/"];
    const path = url.pathname.startsWith(prefix) ? folder + url.pathname.slice(prefix.length) : url.pathname;
    report_missing(is_own ? resolve_path(path) : url.href);
  }
  return located;
}
