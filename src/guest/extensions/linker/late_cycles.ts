// Workers and worklets have no import map. There, the import that closes a cycle is dropped, and its names
// become live global getters on the exports that the other module exposes when it starts to run.
import { lex } from "./rewrite_script.js";

const exports_of = (key: string): string => `((globalThis.__cart_exports??={})[${JSON.stringify(key)}]??={})`;

/** What stands in place of an import statement, given its text up to the specifier. */
export function bind_late(start: string, key: string): string {
  if (!start.startsWith("import")) return "";
  const clause = start.replace(/\/\*[^]*?\*\/|\/\/.*/g, " ").replace(/^import|from\s*$/g, "");
  const [, outside, named = ""] = /([^{]*)(?:\{([^}]*))?/.exec(clause) as string[];
  const items = [
    ...outside.split(",").map((item) => (/^\s*(\*|$)/.test(item) ? item : `default as ${item}`)),
    ...named.split(","),
  ];
  const getters = items.flatMap((item) => {
    const [name, local = name] = item
      .trim()
      .split(/(?<=[\s*])as\s/)
      .map((part) => part.trim());
    const value = exports_of(key) + (name === "*" ? "" : `[${/^["']/.test(name) ? name : `"${name}"`}]`);
    return name ? `${local}:{configurable:true,get:()=>${value}}` : [];
  });
  return `;Object.defineProperties(globalThis,{${getters.join()}});`;
}

/** Adds, in front of a module, the getters that `bind_late` reads. */
export function expose_exports(code: string, key: string): string {
  const getters = lex(code)[1].flatMap(({ n, ln, s, e }) => {
    const start = n === "default" && !ln && /export\s+$/.exec(code.slice(Math.max(0, s - 40), s));
    if (start)
      code = `${code.slice(0, s - start[0].length)}export{__cart_default as default};const __cart_default=${code.slice(e)}`;
    const local = start ? "__cart_default" : ln;
    return local ? `${JSON.stringify(n)}:{enumerable:true,get:()=>${local}}` : [];
  });
  return `Object.defineProperties(${exports_of(key)},{${getters.join()}});${code}`;
}
