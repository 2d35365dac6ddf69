import { Controls, type ControlName } from "./controls.js";
import { Cover } from "./cover.js";
import { element, icon, label } from "./dom.js";
import type { Resolution } from "./resolution.js";
import styles from "./styles.css?inline";
import { TouchPad } from "./touch_pad.js";
import type { PlayerState } from "./types.js";

export interface Actions {
  play(): void;
  press(control: ControlName, by_pointer: boolean): void;
  send_key(code: string, is_down: boolean): void;
  import_saves(file: File): void;
}

/** In pixels: the lowest screen that the pad may leave. */
const LOWEST_SCREEN = 150;

const sheets = new WeakMap<Document, CSSStyleSheet>();

/** A player's shadow tree. It sets no markup and no style element, which a page's policy may forbid. */
export class View {
  readonly cover: Cover;
  readonly controls: Controls;
  readonly pad: TouchPad;
  readonly box = element("div", { part: "player", role: "group" });
  readonly picker = element("input", { type: "file", accept: ".json,application/json", hidden: "" });
  readonly #root: ShadowRoot;
  readonly #screens = element("div", { class: "screens" });
  readonly #notice = element("div", { part: "notice", role: "status" });

  constructor(host: HTMLElement, actions: Actions) {
    this.controls = new Controls(actions.press);
    this.pad = new TouchPad(actions.send_key);
    this.cover = new Cover((title) => {
      this.controls.title.textContent = title;
      this.box.setAttribute("aria-label", title || "Game");
    });
    const resume = element("button", { part: "button resume" }, icon("play"), "Resume");
    resume.onclick = this.cover.button.onclick = actions.play;
    this.picker.onchange = () => {
      if (this.picker.files?.length) actions.import_saves(this.picker.files[0]);
      this.picker.value = "";
    };
    this.box.append(
      this.cover.view,
      element(
        "div",
        { part: "stage" },
        this.#screens,
        element("div", { part: "paused" }, resume),
        this.#notice,
      ),
      this.pad.directions,
      this.pad.buttons,
      this.controls.view,
      this.picker,
    );
    this.#root = host.attachShadow({ mode: "open" });
    this.#root.append(this.box);
  }

  get has_focus(): boolean {
    return !!this.#root.activeElement;
  }

  /** A sheet serves one document, and the player may have been moved to another. */
  adopt_styles(): void {
    const { ownerDocument } = this.#root;
    if (!ownerDocument.defaultView) return;
    const sheet = sheets.get(ownerDocument) ?? new ownerDocument.defaultView.CSSStyleSheet();
    if (!sheets.has(ownerDocument)) sheet.replaceSync(styles);
    sheets.set(ownerDocument, sheet);
    this.#root.adoptedStyleSheets = [sheet];
  }

  show_state(state: PlayerState): void {
    const had_focus = this.has_focus;
    const is_covered = state !== "playing" && state !== "paused";
    this.box.dataset.state = state;
    this.box.classList.toggle("covered", is_covered);
    this.#screens.inert = state === "paused";
    this.cover.show_state(state);
    if (state !== "playing") this.pad.release();
    // What had the focus has just been hidden.
    if (had_focus && is_covered)
      (state === "loading" ? this.cover.view : this.cover.button).focus({ preventScroll: true });
  }

  show_shape(resolution: Resolution | null | undefined): void {
    this.box.style.setProperty("--shape", resolution ? `${resolution.width} / ${resolution.height}` : null);
  }

  /** A host may have fixed the player's height. */
  has_room_for_pad(): boolean {
    this.box.classList.add("with-pad");
    return this.#screens.offsetHeight >= LOWEST_SCREEN;
  }

  add_screen(screen: HTMLElement): void {
    this.#screens.append(screen);
  }

  /** A game that is put back in the page would start again by itself. */
  drop_screens(): void {
    this.#screens.replaceChildren();
  }

  /** Says something over the game until it is dismissed. With no words, it says nothing. */
  tell(words = "", detail = ""): void {
    if (!words) return this.#notice.replaceChildren();
    const dismiss = label(element("button", { part: "control dismiss" }), "close", "Dismiss");
    dismiss.onclick = () => this.tell();
    const text = element("div", {}, element("strong", {}, words), element("p", {}, detail.slice(0, 300)));
    this.#notice.replaceChildren(text, dismiss);
  }
}
