// Scripts and modules as blob URLs. A module's URL is known only once its text is, so imports are linked from
// the leaves up; a cycle is broken by a name that the page's one import map resolves.
import type { GuestEntry } from "../../files.js";
import { fetch_now, is_held, or_unchanged, text_now, type_of, url_now } from "../../web/content.js";
import { sheet_url } from "../../web/rewrite_css.js";
import { script_url } from "../../web/scripts.js";
import { ask_for, locate, url_of_path, type Located } from "../../web/urls.js";
import { map_together, when_ready } from "../../web/waiting.js";
import { resolve_specifier } from "./import_map.js";
import { bind_late, expose_exports } from "./late_cycles.js";
import { is_static, lex, rewrite_script, type Linker } from "./rewrite_script.js";

// A worklet has no guest and loads nothing later, so it needs only what rewritten code names.
const WORKLET_PRELUDE = `globalThis.__cart_meta ??= (url) => ({ url });
"__cart" in {} || Object.defineProperty(Object.prototype, "__cart", { get() { return this } });`;

/** The browser's own `import()`, out of a bundler's sight. */
export const import_module = new Function("url", "options", "return import(url, options)") as (
  url: string,
  options?: unknown,
) => Promise<unknown>;

let linked = new Map<string, string>();
/** Modules that the import map resolves. */
let mapped = new Set<string>();
const linking = new Set<string>();
/** Modules that were imported in a cycle without the import map. */
const imported_early = new Set<string>();

/** One file is one module under whatever sub-path, but another with another query. */
const key_of = (entry: GuestEntry, url: URL): string => new URL(url_of_path(entry.path)).href + url.search;

function linker(referrer: string): Linker {
  return (found, statement) => {
    const reference = resolve_specifier(found.n, referrer);
    if (reference === undefined) return statement;
    const start = statement.slice(0, found.s - found.ss - 1);
    const located = ask_for(reference, referrer);
    const key = located?.entry && key_of(located.entry, located.url);
    if (key && linking.has(key) && !mapped.has(key)) {
      imported_early.add(key);
      return bind_late(start, key);
    }
    const url = key && mapped.has(key) ? key : located ? link(located, found.a >= 0) : reference;
    return start + JSON.stringify(url) + statement.slice(found.e - found.ss + 1);
  };
}

export function link_source(source: string, url: string): string {
  return rewrite_script(source, url, linker(url));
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
        const code = link_source(text_now(entry), url.href);
        linked.set(key, script_url(imported_early.has(key) ? expose_exports(code, key) : code, key));
      } finally {
        linking.delete(key);
      }
    }
    return linked.get(key) as string;
  });
}

/** A `blob:` or `data:` module is linked too, since it may import the game's files. */
export function url_of(reference: string, base: string, has_attributes = false): string {
  const located = ask_for(reference, base);
  if (located) return link(located, has_attributes);
  if (has_attributes || !/^(blob|data):/.test(reference)) return reference;
  if (!linked.has(reference)) {
    const text = fetch_now(reference);
    const code = link_source(text, base);
    linked.set(reference, code === text ? reference : script_url(code, base));
  }
  return linked.get(reference) as string;
}

/** The page's import map does not reach a worklet. */
export function worklet_urls(reference: string, base: string): string[] {
  const page = [linked, mapped] as const;
  if (mapped.size) [linked, mapped] = [new Map(), new Set()];
  try {
    return [script_url(WORKLET_PRELUDE, base), url_of(reference, base)];
  } finally {
    [linked, mapped] = page;
  }
}

/** Firefox takes only one import map, before any module, so every cycle has to be found beforehand. */
export function map_cycles(scripts: GuestEntry[]): Record<string, string> {
  const visited = new Map<string, "open" | "done">();
  const targets = new Map<string, Located>();
  function visit(located: Located | undefined): void {
    const { entry, url } = located ?? {};
    if (!located || !entry || !url) return;
    const key = key_of(entry, url);
    if (visited.get(key) === "open") targets.set(key, located);
    if (visited.has(key) || !is_held(entry)) return;
    visited.set(key, "open");
    for (const { n, a } of lex(text_now(entry))[0].filter(is_static)) {
      const reference = a < 0 && resolve_specifier(n, url.href);
      if (reference) visit(locate(reference, url.href));
    }
    visited.set(key, "done");
  }
  for (const entry of scripts) visit(locate(url_of_path(entry.path)));
  for (const key of targets.keys()) mapped.add(key);
  return Object.fromEntries(map_together([...targets], ([key, located]) => [key, link(located)]));
}

export function forget(paths: string[]): void {
  for (const key of linked.keys()) if (paths.includes(locate(key)?.entry?.path ?? "")) linked.delete(key);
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
          await when_ready(() => url_of(reference, referrer, !!options?.with?.type)),
          options,
        );
      },
    },
    __cart_meta: {
      value(url: string) {
        if (!metas.has(url))
          metas.set(url, { url, resolve: (specifier: string) => new URL(resolve(specifier, url), url).href });
        return metas.get(url);
      },
    },
  });
}
