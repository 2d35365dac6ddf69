import type { InstalledCartridge, Library } from "cart-fs";
import { cover_of } from "./cover.js";
import { show_details, show_no_details } from "./details.js";
import { box, button, by_id, element } from "./dom.js";
import { size_text } from "./format.js";
import { play } from "./player.js";
import type { Shelf } from "./shelf_type.js";

function key_of({ id, installed_at }: InstalledCartridge): string {
  return `${installed_at} ${id}`;
}

/** Keeps the row of cartridges, the selected one's details and the storage line up to date. */
export function create_shelf(library: Library, on_refresh: (installed: InstalledCartridge[]) => void): Shelf {
  const shelf = { library, refresh };
  let cards = new Map<string, HTMLElement>();
  let selected: InstalledCartridge | undefined;

  function card_of(installed: InstalledCartridge): HTMLElement {
    const { title, manifest } = installed;
    const cartridge = button("", () => select(installed), "cartridge");
    cartridge.title = title;
    cartridge.append(element("span", {}, title), cover_of(library, installed));
    const start = button("", () => select(installed).then(play), "start");
    start.ariaLabel = `Play ${title}`;
    return element("li", {}, cartridge, manifest.platform.html !== null && start);
  }

  async function select(installed: InstalledCartridge | undefined): Promise<void> {
    const key = installed && key_of(installed);
    const is_shown = selected && key_of(selected) === key;
    selected = installed;
    for (const [other, card] of cards) card.firstElementChild!.ariaCurrent = String(other === key);
    if (!installed) return show_no_details();
    if (is_shown) return;
    // Only sideways: on a phone the shelf lies far below the player.
    const [row, card] = [by_id("shelf"), cards.get(key!)!];
    const [outer, inner] = [row, card].map((each) => each.getBoundingClientRect());
    row.scrollLeft += Math.min(0, inner.left - outer.left) + Math.max(0, inner.right - outer.right);
    await show_details(shelf, installed);
  }

  async function refresh(wanted?: string): Promise<void> {
    const [all, usage] = await Promise.all([library.list(), library.usage()]);
    all.sort((a, b) => a.installed_at - b.installed_at);
    const keys = all.map(key_of);
    // Putting the same cards back would take the keyboard's focus off them.
    if (!all.length || keys.join() !== [...cards.keys()].join()) {
      cards = new Map(all.map((installed, i) => [keys[i], cards.get(keys[i]) ?? card_of(installed)]));
      const space = element("li", { ariaHidden: "true" }, box("space", "Your game here"));
      by_id("shelf").replaceChildren(...cards.values(), space);
    }
    const room = usage.quota ? `, of ${size_text(usage.quota)} allowed` : "";
    by_id("usage").textContent =
      `Stored: ${size_text(usage.cartridges)} of cartridges and ${size_text(usage.saves)} of saves${room}.`;
    on_refresh(all);
    await select(all.find(({ id }) => id === (wanted ?? selected?.id)) ?? all[0]);
  }

  return shelf;
}
