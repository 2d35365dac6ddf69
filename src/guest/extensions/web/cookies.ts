// Old games save in cookies. Paths and domains mean nothing to a single game.
import { saves } from "../../saves.js";

const PREFIX = "cookie:";

type Cookie = [value: string, expires: number | null];

export function install_cookies(): void {
  Object.defineProperty(Document.prototype, "cookie", {
    configurable: true,
    enumerable: true,
    get(): string {
      const pairs = [...saves.records].flatMap(([key, stored]) => {
        if (!key.startsWith(PREFIX)) return [];
        const [value, expires] = JSON.parse(stored as string) as Cookie;
        const name = key.slice(PREFIX.length);
        return expires !== null && expires <= Date.now() ? [] : name ? `${name}=${value}` : value;
      });
      return pairs.join("; ");
    },
    set(given: unknown) {
      const text = String(given);
      const [, name = "", value] = /^(?:([^=;]*)=)?([^;]*)/.exec(text) as (string | undefined)[];
      const age = /;\s*max-age\s*=\s*(-?\d+)/i.exec(text)?.[1];
      const expires = age
        ? Date.now() + Number(age) * 1000
        : Date.parse(/;\s*expires\s*=([^;]*)/i.exec(text)?.[1] ?? "");
      const cookie: Cookie = [value?.trim() ?? "", Number.isNaN(expires) ? null : expires];
      try {
        saves.write([[PREFIX + name.trim(), expires <= Date.now() ? null : JSON.stringify(cookie)]]);
      } catch {
        // A browser drops a cookie that it has no room for, and says nothing.
      }
    },
  });
}
