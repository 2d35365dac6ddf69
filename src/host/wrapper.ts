// The script of the wrapper frame, whose policy keeps the game's frame from navigating anywhere.
import { HELLO, type WrapperSetup } from "../bridge/frame_page.js";

const FILL = "position:fixed;inset:0;width:100%;height:100%;border:0";

function start({ html, attributes }: WrapperSetup, host: MessagePort): void {
  let frame: HTMLIFrameElement | undefined;
  function create_frame(): void {
    frame?.remove();
    frame = document.createElement("iframe");
    for (const [name, value] of Object.entries(attributes)) frame.setAttribute(name, value);
    frame.style.cssText = FILL;
    frame.srcdoc = html;
    document.body.append(frame);
  }
  addEventListener("message", ({ source, data, ports }) => {
    if (source !== frame?.contentWindow || data !== HELLO || ports.length !== 1) return;
    host.postMessage(HELLO, [ports[0]]);
    if (document.hasFocus()) frame?.contentWindow?.focus();
  });
  // Firefox ignores a change of focus from within a focus event.
  addEventListener("focus", () => setTimeout(() => document.hasFocus() && frame?.contentWindow?.focus()));
  addEventListener("securitypolicyviolation", ({ blockedURI }) => host.postMessage({ blocked: blockedURI }));
  host.onmessage = create_frame;
  host.postMessage("ready");
  create_frame();
}

// As a static page it can be framed by anyone; without a sandbox it would lend them the host's origin.
if (origin === "null") {
  addEventListener("message", function on_setup({ source, data, ports }: MessageEvent<WrapperSetup>) {
    if (source !== parent || !ports[0] || typeof data?.html !== "string") return;
    removeEventListener("message", on_setup);
    start(data, ports[0]);
  });
}
