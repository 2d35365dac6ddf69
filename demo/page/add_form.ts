import { by_id, pick_files } from "./dom.js";
import { install } from "./install.js";
import type { Shelf } from "./shelf_type.js";

const PART_SUFFIX = /\.\d{3,}$/;

/** Each cartridge's files. `game.kart.001`, `game.kart.002` and so on are the parts of one. */
function cartridges_in(files: File[]): File[][] {
  const cartridges = new Map<string | File, File[]>();
  for (const file of files.toSorted((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }))) {
    const key = PART_SUFFIX.test(file.name) ? file.name.replace(PART_SUFFIX, "") : file;
    cartridges.set(key, [...(cartridges.get(key) ?? []), file]);
  }
  return [...cartridges.values()];
}

/** Takes cartridges from the address field, the file picker, and drops anywhere on the page. */
export function set_up_adding(shelf: Shelf): void {
  async function install_each(files: File[]): Promise<void> {
    for (const parts of cartridges_in(files)) await install(shelf, parts);
  }

  by_id("pick").onclick = () => pick_files(install_each);

  const form = by_id<HTMLFormElement>("by-url");
  const field = form.querySelector("input")!;
  form.onsubmit = async (event) => {
    event.preventDefault();
    const typed = field.value;
    if ((await install(shelf, typed.trim())) && field.value === typed) form.reset();
  };

  function on_drag(event: DragEvent): void {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", event.type === "dragover" || !!event.relatedTarget);
    if (event.type === "drop") void install_each([...event.dataTransfer.files]);
  }
  for (const type of ["dragover", "dragleave", "drop"] as const) addEventListener(type, on_drag);
}
