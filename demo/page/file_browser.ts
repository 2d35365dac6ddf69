import type { CartFS, DirEntry, FileStat } from "cart-fs";
import { box, button, element, note } from "./dom.js";
import { explain } from "./explain.js";
import { count_text, size_text } from "./format.js";
import { preview_of } from "./previews/preview.js";

const ROWS_AT_A_TIME = 200;
const by_name = new Intl.Collator("en", { numeric: true }).compare;

/** Folders and a search on one side, the chosen file's preview on the other. `closing` ends the preview. */
export function file_browser(fs: CartFS, closing: AbortSignal): HTMLElement {
  const search = element("input", {
    type: "search",
    placeholder: "Search all files",
    ariaLabel: "Search all files",
  });
  const trail = box("trail");
  const list = element("ul");
  const pane = box("preview", note("Choose a file to preview it."));
  let previewing = new AbortController();
  closing.addEventListener("abort", () => previewing.abort());

  async function show_file(file: FileStat, row: HTMLElement): Promise<void> {
    previewing.abort();
    const { signal } = (previewing = new AbortController());
    list.querySelector("[aria-current]")?.removeAttribute("aria-current");
    row.ariaCurrent = "true";
    const heading = box("file", element("h3", {}, file.path), note(`${file.mime} · ${size_text(file.size)}`));
    pane.replaceChildren(heading, note("Loading…"));
    const preview = await preview_of(fs, file, signal).catch((error: unknown) => [
      explain("No preview", error),
    ]);
    if (signal.aborted) return;
    pane.replaceChildren(heading, ...preview);
    // On a phone the preview is below the list.
    heading.scrollIntoView({ block: "nearest" });
  }

  function row_of(entry: DirEntry): HTMLElement {
    const row = button(
      "",
      () => (entry.type === "file" ? show_file(entry, row) : enter(entry.path)),
      entry.type,
    );
    row.append(element("span", {}, entry.name));
    if (entry.type === "file") row.append(element("small", {}, size_text(entry.size)));
    return element("li", {}, row);
  }

  function add_rows(entries: DirEntry[]): void {
    list.append(...entries.slice(0, ROWS_AT_A_TIME).map(row_of));
    const rest = entries.slice(ROWS_AT_A_TIME);
    if (!rest.length) return;
    const more = element("li");
    more.append(
      button(`Show more (${rest.length.toLocaleString("en")} left)`, () => {
        add_rows(rest);
        more.nextElementSibling?.querySelector("button")?.focus();
        more.remove();
      }),
    );
    list.append(more);
  }

  function show_entries(entries: DirEntry[], ...heading: Node[]): void {
    trail.replaceChildren(
      ...heading,
      element("small", { role: "status" }, count_text(entries.length, "item")),
    );
    list.replaceChildren();
    list.scrollTop = 0;
    add_rows(entries);
  }

  function show_folder(path: string): void {
    const names = path.split("/").filter(Boolean);
    const steps = ["All files", ...names].map((name, depth) =>
      button(name, () => enter(`/${names.slice(0, depth).join("/")}`), "link"),
    );
    const entries = fs.read_dir(path).sort((a, b) => by_name(a.type, b.type) || by_name(a.name, b.name));
    show_entries(entries, ...steps);
  }

  function enter(path: string): void {
    show_folder(path);
    list.querySelector("button")?.focus({ preventScroll: true });
  }

  search.oninput = () => {
    const wanted = search.value.trim().toLowerCase();
    if (!wanted) return show_folder("/");
    const found = fs.list().filter(({ path }) => path.toLowerCase().includes(wanted));
    show_entries(found.map((file) => ({ ...file, type: "file", name: file.path })));
  };

  list.onkeydown = (event) => {
    const row = (event.target as Element).parentElement!;
    const next = { ArrowUp: row.previousElementSibling, ArrowDown: row.nextElementSibling }[event.key];
    if (!next) return;
    event.preventDefault();
    next.querySelector("button")?.focus();
  };

  show_folder("/");
  return box("browser", box("files", search, trail, list), pane);
}
