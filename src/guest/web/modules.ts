// Scripts and modules as blob URLs. A module's URL is known only once its text is, so imports are linked from
// the leaves up; a cycle is broken by a name that the page's one import map resolves.
import { volume, type GuestEntry } from "../files.js";
import { blob_url_of, fetch_now, or_unchanged, text_now, type_of, url_now } from "./content.js";
import { resolve_specifier } from "./import_map.js";
import { bind_late, expose_exports } from "./late_cycles.js";
import { sheet_url } from "./rewrite_css.js";
import { is_static, lex, rewrite_script, type Linker } from "./rewrite_script.js";
import { ask_for, base_url, locate, NativeURL, url_of_path, type Located } from "./urls.js";
import { attempt, when_ready } from "./waiting.js";

/** The browser's own `import()`, out of a bundler's sight. */
export const import_module = (url: string, options?: unknown): Promise<unknown> =>
  (new Function("url", "options", "return import(url, options)") as typeof import_module)(url, options);

let linked = new Map<string, string>();
const linking = new Set<string>();
/** Modules that the import map resolves. */
let mapped = new Set<string>();
/** Modules that were imported in a cycle without the import map. */
const imported_early = new Set<string>();

/** One file is one module under whatever sub-path, but another with another query. */
const key_of = (entry: GuestEntry, url: URL): string =>
  new NativeURL(url_of_path(entry.path)).href + url.search;

function linker(referrer: string): Linker {
  return (found, statement) => {
    const reference = resolve_specifier(found.n, referrer);
    if (reference === undefined) return statement;
    const located = ask_for(reference, referrer);
    const key = located?.entry && key_of(located.entry, located.url);
    if (key && linking.has(key) && !mapped.has(key)) {
      imported_early.add(key);
      return bind_late(statement.slice(0, found.s - found.ss - 1), key);
    }
    const url = key && mapped.has(key) ? key : located ? link(located, found.a >= 0) : reference;
    return (
      statement.slice(0, found.s - found.ss - 1) +
      JSON.stringify(url) +
      statement.slice(found.e - found.ss + 1)
    );
  };
}

export function link_source(source: string, url = base_url()): string {
  return rewrite_script(source, url, linker(url));
}

function script_blob(source: string, url: string, key: string): string {
  let code = link_source(source, url);
  if (imported_early.has(key)) code = expose_exports(code, key);
  // The name shows in stack traces; a source map would only be looked for in vain.
  return blob_url_of(
    `${code}\n//# sourceURL=${url.replace(/\s/g, "").slice(0, 500)}\n//# sourceMappingURL=`,
    "text/javascript;charset=utf-8",
  );
}

/** A missing file keeps its URL, and fails to load as it would offline. */
function link({ entry, url }: Located, has_attributes = false): string {
  if (!entry) return url.href;
  return or_unchanged(url.href, () => {
    if (has_attributes) return type_of(entry).includes("css") ? sheet_url(entry, url.href) : url_now(entry);
    const key = key_of(entry, url);
    if (!linked.has(key)) {
      linking.add(key);
      try {
        // The fragment keeps selectors such as `script[src$="main.js"]` working.
        linked.set(key, `${script_blob(text_now(entry), url.href, key)}#${key}`);
      } finally {
        linking.delete(key);
      }
    }
    return linked.get(key) as string;
  });
}

/** The URL that runs a script or module of the cartridge. `text` is that of one that the game made itself. */
export function module_url(
  reference: string,
  text?: string,
  base = base_url(),
  has_attributes = false,
): string {
  if (text !== undefined) return script_blob(text, base, reference);
  const located = ask_for(reference, base);
  return located ? link(located, has_attributes) : reference;
}

/** As `module_url`, for a `blob:` or `data:` module too, which may import the game's files. */
export function any_module_url(reference: string, base?: string, has_attributes?: boolean): string {
  if (has_attributes || !/^(blob|data):/.test(reference))
    return module_url(reference, undefined, base, has_attributes);
  if (!linked.has(reference)) {
    const text = fetch_now(reference);
    linked.set(reference, link_source(text, base) === text ? reference : module_url(reference, text, base));
  }
  return linked.get(reference) as string;
}

/** The import map that breaks every cycle among these scripts. Firefox takes only one, before any module. */
export function map_cycles(scripts: GuestEntry[]): Record<string, string> {
  const visited = new Map<string, "open" | "done">();
  const targets = new Map<string, Located>();
  function visit(located: Located | undefined): void {
    const { entry, url } = located ?? {};
    if (!located || !entry || !url) return;
    const key = key_of(entry, url);
    if (visited.get(key) === "open") targets.set(key, located);
    if (visited.has(key)) return;
    visited.set(key, "open");
    const text = attempt(() => or_unchanged("", () => text_now(entry)), true);
    for (const { n, a } of typeof text === "string" ? lex(text)[0].filter(is_static) : []) {
      const reference = a < 0 && resolve_specifier(n, url.href);
      if (reference) visit(locate(reference, url.href));
    }
    visited.set(key, "done");
  }
  for (const entry of scripts) visit(locate(url_of_path(entry.path)));
  for (const key of targets.keys()) mapped.add(key);
  return Object.fromEntries(Array.from(targets, ([key, located]) => [key, link(located)]));
}

/** Links for a worklet, which the page's import map does not reach. */
export function without_import_map(work: () => string): string {
  if (!mapped.size) return work();
  const page = [linked, mapped] as const;
  [linked, mapped] = [new Map(), new Set()];
  try {
    return work();
  } finally {
    [linked, mapped] = page;
  }
}

/** A script that has changed is linked afresh when it is next loaded. */
export function forget_modules(paths: string[]): void {
  for (const key of linked.keys()) {
    const entry = locate(key)?.entry;
    if (entry && paths.includes(volume.index.stat(entry).path)) linked.delete(key);
  }
}

export function install_modules(): void {
  const metas = new Map<string, object>();
  function resolve(specifier: string, referrer: string): string {
    const reference = resolve_specifier(String(specifier), referrer);
    if (reference === undefined) throw new TypeError(`Failed to resolve module specifier "${specifier}"`);
    return reference;
  }
  Object.defineProperties(globalThis, {
    __cart_import: {
      async value(referrer: string, specifier: string, options?: { with?: { type?: string } }) {
        const reference = resolve(specifier, referrer);
        return import_module(
          await when_ready(() => any_module_url(reference, referrer, !!options?.with?.type)),
          options,
        );
      },
    },
    __cart_meta: {
      value(url: string) {
        if (!metas.has(url))
          metas.set(url, {
            url,
            resolve: (specifier: string) => new NativeURL(resolve(specifier, url), url).href,
          });
        return metas.get(url);
      },
    },
  });
}
