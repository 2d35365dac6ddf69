import type { Progress } from "./sdk.js";
import { element, icon } from "./dom.js";
import { why_not_started, type Failure } from "./plain_words.js";
import type { PlayerState } from "./types.js";

const LONGEST_TEXT = 300;
const ACTIONS: Partial<Record<PlayerState, string>> = { idle: "Play", failed: "Try again" };

function amount_of({ loaded, total }: Progress): string {
  const [unit, size, digits] = (total ?? loaded) < 1e6 ? ["kB", 1e3, 0] : ["MB", 1e6, 1];
  const [done, all] = [loaded, total].map((bytes) => bytes && (bytes / size).toFixed(digits));
  return all ? `${done} of ${all} ${unit}` : `${done} ${unit}`;
}

/** What stands in the game's place until it runs: its title and picture, with a button, progress or a failure. */
export class Cover {
  readonly #glow = element("img", { class: "glow", alt: "", loading: "lazy", hidden: "" });
  readonly #picture = element("img", { part: "picture", alt: "", loading: "lazy", hidden: "" });
  readonly #title = element("p", { part: "title", dir: "auto" });
  readonly #author = element("p", { part: "author", dir: "auto" });
  readonly #action = element("span");
  readonly button = element("button", { part: "button start" }, icon("play"), this.#action);
  readonly #bar = element("progress", { part: "progress", "aria-label": "Loading" });
  readonly #amount = element("p", { part: "amount" });
  readonly #failure = element("div", { part: "failure", role: "alert" });
  readonly view = element(
    "div",
    { part: "cover", tabindex: "-1" },
    this.#glow,
    this.#picture,
    element(
      "div",
      { class: "words" },
      this.#title,
      this.#author,
      this.#failure,
      this.button,
      this.#bar,
      this.#amount,
    ),
  );
  readonly #on_title: (title: string) => void;
  #poster: string | undefined;
  #own_picture: string | undefined;

  constructor(on_title: (title: string) => void) {
    this.#on_title = on_title;
    this.#picture.onerror = () => (this.#glow.hidden = this.#picture.hidden = true);
    // A wide poster fills the screen. Any other picture stands beside the title, like a box on a shelf.
    this.#picture.onload = () => {
      const { naturalWidth, naturalHeight } = this.#picture;
      this.view.classList.toggle("wide", !!this.#poster && naturalWidth > naturalHeight);
    };
  }

  get has_picture(): boolean {
    return !!(this.#poster ?? this.#own_picture);
  }

  describe(title: string, author = ""): void {
    this.#title.textContent = title.slice(0, LONGEST_TEXT);
    this.#author.textContent = author.slice(0, LONGEST_TEXT);
    this.#name_button();
    this.#on_title(this.#title.textContent);
  }

  show_poster(url: string | null): void {
    this.#poster = url || undefined;
    this.#draw();
  }

  show_picture(picture?: Blob): void {
    if (this.#own_picture) URL.revokeObjectURL(this.#own_picture);
    this.#own_picture = picture && URL.createObjectURL(picture);
    this.#draw();
  }

  show_state(state: PlayerState): void {
    this.#action.textContent = ACTIONS[state] ?? "";
    this.#name_button();
    this.#bar.removeAttribute("value");
    this.#amount.textContent = "Loading…";
    this.#failure.replaceChildren();
  }

  show_progress(progress: Progress): void {
    const { loaded, total } = progress;
    if (total) this.#bar.value = loaded / total;
    if (loaded) this.#amount.textContent = loaded === total ? "Starting…" : amount_of(progress);
  }

  show_failure(failure: Failure): void {
    this.#failure.replaceChildren(
      element("strong", {}, why_not_started(failure)),
      element("p", {}, failure.message.slice(0, 2 * LONGEST_TEXT)),
    );
  }

  #draw(): void {
    const url = this.#poster ?? this.#own_picture;
    if (!url) this.view.classList.remove("wide");
    for (const image of [this.#glow, this.#picture]) {
      image.hidden = !url;
      if (url) image.src = url;
    }
  }

  /** Among twenty players, a screen reader has to say which. */
  #name_button(): void {
    const [action, title] = [this.#action.textContent, this.#title.textContent];
    this.button.setAttribute("aria-label", title ? `${action}: ${title}` : action);
  }
}
