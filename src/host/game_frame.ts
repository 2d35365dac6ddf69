import { frame_attributes, FRAME_KINDS, type FrameKind } from "../bridge/frame_kinds.js";
import { BOOT_PAGE, frame_page } from "../bridge/frame_page.js";
import type { Destination } from "../bridge/messages.js";
import type { WrapperNews } from "../bridge/wrapper_messages.js";
import { CartError } from "../fs/errors.js";
import guest_script from "../guest/main.ts?script";
import wrapper_script from "../wrapper/main.ts?script";
import { create_wrapper, type WrapperFrame } from "./wrapper_frame.js";

export interface FrameOptions {
  /** Where the host serves `cart-fs/frame.html`. Needed under a Content-Security-Policy. */
  frame_url?: string | URL;
  /** Lets the game call `alert`, `confirm` and `prompt`, which block the whole page. */
  dialogs?: boolean;
  /** Gives the game shared memory, where this page is cross-origin isolated. */
  threads?: boolean;
  /** `false` leaves the keyboard where it is, until the player clicks the game. */
  focus?: boolean;
}

export interface FrameEvents {
  /** A page of the game has come up, and this is its end of the bridge. */
  connect(port: MessagePort): void;
  /** The game tried to navigate its frame away. */
  blocked(url: string): void;
  fail(error: CartError): void;
}

const START: Destination = { kind: "srcdoc", luggage: undefined };
const PAGE_TIMEOUT = 20_000;
const RELOAD_TIMEOUT = 300;

function kinds_for({ frame_url, threads }: FrameOptions): FrameKind[] {
  // Shared memory needs a secure context, and a sandbox without `allow-same-origin` binds the frames inside it.
  if (threads && globalThis.crossOriginIsolated) return ["srcdoc"];
  return FRAME_KINDS.filter((kind) => kind !== "joined" || !frame_url);
}

/** The two frames around a game: the wrapper in the host's page, and in it a new one for each page of the game. */
export class GameFrame {
  /** The kinds of frame that this host can make. */
  kinds: FrameKind[];
  destination = START;
  readonly #options: FrameOptions;
  readonly #events: FrameEvents;
  readonly #sandbox: string;
  readonly #attributes: Record<string, string>;
  #wrapper: WrapperFrame;
  /** Whether the wrapper takes the keyboard once it is ready. */
  #wants_focus: boolean;
  #is_opening = true;
  #blocked_at = -Infinity;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(parent: Element, title: string, options: FrameOptions, events: FrameEvents) {
    this.#options = options;
    this.#events = events;
    this.#wants_focus = options.focus !== false;
    this.kinds = kinds_for(options);
    // Forms only so that `submit` events fire: the policy lets no form be sent.
    this.#sandbox = `allow-scripts allow-pointer-lock allow-orientation-lock allow-forms${options.dialogs ? " allow-modals" : ""}`;
    this.#attributes = {
      title,
      allow: `autoplay *; fullscreen *; gamepad *${options.threads ? "; cross-origin-isolated *" : ""}`,
      referrerpolicy: "no-referrer",
    };
    try {
      this.#wrapper = this.#create_wrapper(parent.ownerDocument);
    } catch (cause) {
      throw this.#failure(cause);
    }
    parent.append(this.element);
    this.#expect(PAGE_TIMEOUT, () => this.#give_up());
  }

  get element(): HTMLIFrameElement {
    return this.#wrapper.element;
  }

  /** Shows a page, by default the entry page. One at a time, or a game could queue up frames without end. */
  open({ kind, luggage }: Destination = { ...START, kind: this.destination.kind }): void {
    if (!this.#is_opening && this.kinds.includes(kind)) this.#open({ kind, luggage });
  }

  /** Shows the page unless the frame comes back by itself: Firefox cannot reload a written page. */
  recover({ luggage }: Destination): void {
    if (this.#is_opening) return;
    this.destination = { ...this.destination, luggage };
    // A game that tried to navigate away would only try again.
    this.#expect(RELOAD_TIMEOUT, () => performance.now() - this.#blocked_at > 2000 && this.#order());
  }

  /** Focusing it again would take the focus off the game's own canvas. */
  focus(): void {
    if (!this.#has_focus) this.element.focus({ preventScroll: true });
  }

  remove(): void {
    clearTimeout(this.#timer);
    this.#wrapper.remove();
  }

  get #has_focus(): boolean {
    return (this.element.getRootNode() as Document | ShadowRoot).activeElement === this.element;
  }

  #open(destination: Destination): void {
    const keeps_wrapper = (destination.kind === "joined") === (this.destination.kind === "joined");
    this.destination = destination;
    if (keeps_wrapper) return this.#order();

    // Never one element for both sandboxes: a browser may restore its old document under the new flags.
    const [old, { ownerDocument, className, style }] = [this.#wrapper, this.element];
    const had_focus = this.#has_focus;
    this.#wrapper = this.#create_wrapper(ownerDocument);
    if (className) this.element.className = className;
    this.element.style.cssText = style.cssText;
    old.element.after(this.element);
    old.remove();
    this.#wants_focus = had_focus;
    this.#is_opening = true;
    this.#expect(PAGE_TIMEOUT, () => this.#give_up());
  }

  #create_wrapper(document: Document): WrapperFrame {
    const { frame_url } = this.#options;
    const kind = this.destination.kind === "joined" ? "joined" : "srcdoc";
    const content = frame_url
      ? { sandbox: this.#sandbox, src: String(frame_url) }
      : frame_attributes(kind, this.#sandbox, frame_page(wrapper_script));
    return create_wrapper(document, { ...this.#attributes, ...content }, (...news) => this.#hear(...news));
  }

  #order(): void {
    const content = frame_attributes(this.destination.kind, this.#sandbox, BOOT_PAGE);
    this.#wrapper.order({ attributes: { ...this.#attributes, ...content }, code: guest_script });
    this.#is_opening = true;
    this.#expect(PAGE_TIMEOUT, () => this.#give_up());
  }

  #hear(news: WrapperNews, port?: MessagePort): void {
    if (news.op === "ready") {
      if (news.mutes_errors) this.#avoid_srcdoc();
      if (this.#wants_focus) this.focus();
      this.#wants_focus = false;
      this.#order();
    } else if (news.op === "blocked" && !this.#is_opening) {
      this.#blocked_at = performance.now();
      this.#events.blocked(news.url);
    } else if (news.op === "page" && port) {
      this.#is_opening = false;
      clearTimeout(this.#timer);
      this.#events.connect(port);
    } else this.#give_up();
  }

  /** WebKit needs this. There a `data:` frame is a secure context too, and has none of `srcdoc`'s faults. */
  #avoid_srcdoc(): void {
    if (!this.kinds.includes("data")) return;
    this.kinds = this.kinds.filter((kind) => kind !== "srcdoc");
    if (this.destination.kind === "srcdoc") this.destination = { ...this.destination, kind: "data" };
  }

  /** A host's policy may allow `srcdoc` frames and no `data:` ones. */
  #give_up(): void {
    clearTimeout(this.#timer);
    if (this.destination.kind === "srcdoc") return this.#events.fail(this.#failure());
    this.kinds = ["srcdoc"];
    this.#open({ ...this.destination, kind: "srcdoc" });
  }

  #failure(cause?: unknown): CartError {
    const { frame_url } = this.#options;
    const advice = frame_url
      ? `Check that ${String(frame_url)} is cart-fs/frame.html, served without a Content-Security-Policy header, and that this page may frame it.`
      : "If this page has a Content-Security-Policy, serve cart-fs/frame.html without it, and pass its address as frame_url.";
    return new CartError("sandbox", `The game's frame did not start. ${advice}`, { cause });
  }

  #expect(milliseconds: number, otherwise: () => void): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(otherwise, milliseconds);
  }
}
