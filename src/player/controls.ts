import type { Progress } from "./sdk.js";
import { element, label } from "./dom.js";

const NAMES = ["pause", "mute", "restart", "export", "import", "pad", "fullscreen"] as const;

export type ControlName = (typeof NAMES)[number];

export interface ControlsState {
  is_paused: boolean;
  is_muted: boolean;
  is_fullscreen: boolean;
  has_saves: boolean;
  /** `undefined` where no pad is offered. */
  shows_pad: boolean | undefined;
}

/** The bar beside the game. */
export class Controls {
  readonly title = element("span", { part: "caption", dir: "auto" });
  readonly view = element("div", { part: "controls", role: "group", "aria-label": "Controls" });
  readonly #buttons = Object.fromEntries(
    NAMES.map((name) => [name, element("button", { part: `control ${name}-control` })]),
  ) as Record<ControlName, HTMLButtonElement>;

  /** `by_pointer` is false for the keyboard and screen readers. */
  constructor(on_press: (name: ControlName, by_pointer: boolean) => void) {
    for (const name of NAMES) this.#buttons[name].onclick = ({ detail }) => on_press(name, detail > 0);
    this.view.append(...Object.values(this.#buttons));
    this.#buttons.restart.after(this.title);
    label(this.#buttons.restart, "restart", "Restart");
    label(this.#buttons.export, "export", "Export saves");
    label(this.#buttons.import, "import", "Import saves");
  }

  show({ is_paused, is_muted, is_fullscreen, has_saves, shows_pad }: ControlsState): void {
    const buttons = this.#buttons;
    label(buttons.pause, is_paused ? "play" : "pause", is_paused ? "Resume" : "Pause");
    label(buttons.mute, is_muted ? "muted" : "sound", is_muted ? "Unmute" : "Mute");
    label(buttons.pad, "pad", shows_pad ? "Hide touch pad" : "Show touch pad").hidden =
      shows_pad === undefined;
    label(
      buttons.fullscreen,
      is_fullscreen ? "shrink" : "enlarge",
      is_fullscreen ? "Exit fullscreen" : "Fullscreen",
    );
    buttons.export.hidden = buttons.import.hidden = !has_saves;
  }

  /** A line along the bar, for a download that goes on behind the game. */
  show_progress({ loaded, total }: Progress): void {
    this.view.style.setProperty("--loaded", total && loaded < total ? `${(100 * loaded) / total}%` : "0%");
  }
}
