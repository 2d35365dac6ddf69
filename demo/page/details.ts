import type { Cartridge, InstalledCartridge } from "cart-fs";
import { about_panel } from "./about_panel.js";
import { ask } from "./ask.js";
import { box, button, by_id, element, note } from "./dom.js";
import { explain } from "./explain.js";
import { file_browser } from "./file_browser.js";
import { tell } from "./notices.js";
import { insert, play, player } from "./player.js";
import { saves_panel } from "./saves_panel.js";
import type { Shelf } from "./shelf_type.js";
import { tabs } from "./tabs.js";

let shown = new AbortController();

/** Ends what is shown, and gives the signal that will end what comes next. */
function turn_page(): AbortSignal {
  shown.abort();
  // Its cartridge is being closed.
  for (const child of by_id("details").children) child.setAttribute("inert", "");
  shown = new AbortController();
  return shown.signal;
}

async function remove(shelf: Shelf, { id, title }: InstalledCartridge): Promise<void> {
  const answer = await ask(`Remove ${title}?`, "Its saves can stay, in case you add it again.", [
    "Remove",
    "Remove with saves",
  ]);
  if (!answer) return;
  await player.stop();
  await shelf.library.remove(id, { saves: answer === "Remove with saves" });
  await shelf.refresh();
  by_id("pick").focus();
  tell(`${title} was removed.`);
}

function heading_of(shelf: Shelf, installed: InstalledCartridge): HTMLElement {
  const { platform, metadata } = installed.manifest;
  const { title, tagline } = metadata.presentation;
  const playable = platform.html !== null;
  return box(
    "heading",
    box(
      "",
      element("h2", {}, title),
      tagline && element("p", {}, tagline),
      !playable && note("It has no page to play, but you can browse its files."),
    ),
    box(
      "actions",
      playable && button("Play", play, "primary"),
      button("Remove", () => remove(shelf, installed)),
    ),
  );
}

/** Shows a cartridge's title, actions and tabs under the shelf. */
export async function show_details(shelf: Shelf, installed: InstalledCartridge): Promise<void> {
  const signal = turn_page();
  const show = (body: Node): void => {
    if (!signal.aborted) by_id("details").replaceChildren(heading_of(shelf, installed), body);
  };
  let cartridge: Cartridge;
  try {
    cartridge = await shelf.library.open(installed.id);
  } catch (error) {
    return show(explain("This cartridge cannot be opened", error));
  }
  if (signal.aborted) return cartridge.close();
  insert(cartridge, signal);
  show(
    tabs({
      About: about_panel(installed, cartridge),
      Files: file_browser(cartridge, signal),
      Saves: saves_panel(shelf, installed),
    }),
  );
}

/** Shows that there is no cartridge to select. */
export function show_no_details(): void {
  turn_page();
  by_id("details").replaceChildren(
    box(
      "empty",
      element("h2", {}, "The shelf is empty"),
      note("Add a cartridge to play it and see its files."),
    ),
  );
}
