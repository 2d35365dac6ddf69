// A page of the cartridge in an `<iframe>` of the game's runs a guest of its own, with this one as its host.
import { frame_page, HELLO } from "../../bridge/frame_page.js";
import { relay } from "../bridge.js";

let guest_code = "";
const stops = new WeakMap<MessageEventSource, () => void>();

export function install_frames(code: string): void {
  guest_code = code;
}

/** The `srcdoc` that shows a page. */
export function frame_source(url: string): string {
  return frame_page(guest_code, url);
}

export function relay_frames(): void {
  addEventListener("message", (event) => {
    const { data, source, ports } = event;
    if (data !== HELLO || !ports[0] || (source as Window | null)?.parent !== window || !source) return;
    event.stopImmediatePropagation();
    stops.get(source)?.();
    const frame = [...document.querySelectorAll("iframe")].find(
      ({ contentWindow }) => contentWindow === source,
    );
    stops.set(
      source,
      relay(ports[0], (page) => frame?.setAttribute("src", page)),
    );
  });
}
