import { frame_page, HELLO, type Destination } from "../bridge/frame_page.js";
import { CartError } from "../fs/errors.js";
import guest_script from "../guest/main.ts?script";
import wrapper_script from "./wrapper.ts?script";

export interface FrameOptions {
  /** Where the host serves `cart-fs/frame.html`. Needed under a Content-Security-Policy. */
  frame_url?: string | URL;
  /** Lets the game call `alert`, `confirm` and `prompt`, which block the whole page. */
  dialogs?: boolean;
}

export interface FrameEvents {
  /** A page of the game has come up, and this is its end of the bridge. */
  connect(port: MessagePort): void;
  /** The game tried to navigate its frame away. */
  blocked(url: string): void;
  fail(error: CartError): void;
}

export interface Frame {
  element: HTMLIFrameElement;
  /** Makes the game's frame anew. Without a destination it shows the entry page. */
  open(destination?: Destination): void;
  /** Opens the destination unless the frame comes back by itself: Firefox cannot reload a written page. */
  recover(destination: Destination): void;
  remove(): void;
}

// A frame whose script is blocked still loads, so silence after loading is all that there is to see.
const WRAPPER_TIMEOUT = 4000;
const GUEST_TIMEOUT = 20_000;
const RELOAD_TIMEOUT = 300;

/** Puts the wrapper frame in `parent`, and has it make the game's frame. */
export function create_frame(
  parent: Element,
  title: string,
  { frame_url, dialogs }: FrameOptions,
  events: FrameEvents,
): Frame {
  const attributes = {
    title,
    // Forms only so that `submit` events fire: the policy lets no form be sent.
    sandbox: `allow-scripts allow-pointer-lock allow-orientation-lock allow-forms${dialogs ? " allow-modals" : ""}`,
    allow: "autoplay *; fullscreen *; gamepad *",
    referrerpolicy: "no-referrer",
  };
  const advice = frame_url
    ? `Check that ${String(frame_url)} is cart-fs/frame.html, served without a Content-Security-Policy header, and that this page may frame it.`
    : "If this page has a Content-Security-Policy, serve cart-fs/frame.html and pass its address as frame_url.";
  const fail = (cause?: unknown): void =>
    events.fail(new CartError("sandbox", `The game's frame did not start. ${advice}`, { cause }));
  let timer: ReturnType<typeof setTimeout> | undefined;
  let wrapper: MessagePort | undefined;
  let is_opening = false;
  let blocked_at = -Infinity;

  function expect_within(milliseconds: number, otherwise: () => void): void {
    clearTimeout(timer);
    timer = setTimeout(otherwise, milliseconds);
  }

  function open({ page, name = "", quirks }: Partial<Destination> = {}): void {
    const html = frame_page(guest_script, page);
    const content = quirks ? { src: `data:text/html,${encodeURIComponent(html)}` } : { srcdoc: html };
    is_opening = true;
    wrapper?.postMessage({ ...attributes, name, ...content });
    expect_within(GUEST_TIMEOUT, fail);
  }

  function on_wrapper_message({ data, ports }: MessageEvent<{ blocked: string } | string>): void {
    if (typeof data === "object") {
      blocked_at = performance.now();
      events.blocked(data.blocked);
    } else if (ports[0]) {
      is_opening = false;
      clearTimeout(timer);
      events.connect(ports[0]);
    } else open();
  }

  const element = parent.ownerDocument.createElement("iframe");
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.style.cssText = "display:block;width:100%;height:100%;border:0";
  // It loads again whenever the host moves it in the page. No game can navigate it.
  element.onload = () => {
    const { port1, port2 } = new MessageChannel();
    wrapper?.close();
    wrapper = port1;
    wrapper.onmessage = on_wrapper_message;
    expect_within(WRAPPER_TIMEOUT, fail);
    element.contentWindow?.postMessage(HELLO, "*", [port2]);
  };
  expect_within(GUEST_TIMEOUT, fail);
  try {
    if (frame_url) element.src = String(frame_url);
    else element.srcdoc = frame_page(wrapper_script);
    parent.append(element);
  } catch (cause) {
    queueMicrotask(() => fail(cause));
  }

  return {
    element,
    // One at a time, or a game could queue up frames without end.
    open: (destination) => void (is_opening || open(destination)),
    recover(destination) {
      // A game that tried to navigate away would only try again.
      if (!is_opening)
        expect_within(RELOAD_TIMEOUT, () => performance.now() - blocked_at > 2000 && open(destination));
    },
    remove() {
      clearTimeout(timer);
      wrapper?.close();
      element.onload = null;
      element.remove();
    },
  };
}
