// The game's own import map. We resolve specifiers ourselves, so the browser never sees it.
import { parse_url } from "../../web/urls.js";

type Specifiers = Record<string, string>;

const scopes = new Map<string, Specifiers>();

const is_url_like = (specifier: string): boolean => /^(\.{0,2}\/|[a-z][\w+.-]*:)/i.test(specifier);
const as_url = (specifier: string, base?: string): string | undefined =>
  is_url_like(specifier) ? parse_url(specifier, base)?.href : undefined;
const longest_first = (names: Iterable<string>): string[] => [...names].sort((a, b) => b.length - a.length);

/** Says whether `json` was an import map. An earlier map's entries win, as in browsers. */
export function add_import_map(json: string, base?: string): boolean {
  try {
    const map = JSON.parse(json) as { imports?: Specifiers; scopes?: Record<string, Specifiers> };
    for (const [scope, specifiers] of [
      ["", map.imports ?? {}] as const,
      ...Object.entries(map.scopes ?? {}),
    ]) {
      const prefix = scope && (parse_url(scope, base)?.href ?? scope);
      const entries = Object.entries(specifiers).map(([name, target]) => [
        as_url(name, base) ?? name,
        as_url(target, base) ?? "",
      ]);
      scopes.set(prefix, { ...(Object.fromEntries(entries) as Specifiers), ...scopes.get(prefix) });
    }
    return true;
  } catch {
    return false;
  }
}

/** The reference to load, or `undefined` for a bare name that nothing maps. */
export function resolve_specifier(specifier: string, referrer: string): string | undefined {
  const wanted = as_url(specifier, referrer) ?? specifier;
  for (const scope of longest_first(scopes.keys())) {
    if (scope && scope !== referrer && !(scope.endsWith("/") && referrer.startsWith(scope))) continue;
    const specifiers = scopes.get(scope) ?? {};
    const name = longest_first(Object.keys(specifiers)).find(
      (key) => key === wanted || (key.endsWith("/") && wanted.startsWith(key)),
    );
    if (name !== undefined)
      return specifiers[name] ? specifiers[name] + wanted.slice(name.length) : undefined;
  }
  return is_url_like(specifier) ? specifier : undefined;
}
