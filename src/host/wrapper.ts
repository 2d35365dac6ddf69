// The script of the wrapper frame, whose policy keeps the game's frame from navigating anywhere.
import { HELLO } from "../bridge/frame_page.js";

/** Makes the game's frame anew for each set of attributes that the host sends. */
function start(host: MessagePort): void {
  let frame: HTMLIFrameElement | undefined;
  const pass_focus = (): unknown => document.hasFocus() && frame?.contentWindow?.focus();
  host.onmessage = ({ data }: MessageEvent<Record<string, string>>) => {
    // Removing the frame would take the keyboard out of the wrapper with it.
    const had_focus = document.hasFocus();
    frame?.remove();
    frame = document.createElement("iframe");
    for (const [name, value] of Object.entries(data)) frame.setAttribute(name, value);
    frame.style.cssText = "position:fixed;inset:0;width:100%;height:100%;border:0";
    document.body.append(frame);
    if (had_focus) frame.focus();
  };
  addEventListener("message", ({ source, data, ports }) => {
    if (source !== frame?.contentWindow || data !== HELLO || ports.length !== 1) return;
    host.postMessage(HELLO, [ports[0]]);
    pass_focus();
  });
  // Firefox ignores a change of focus from within a focus event.
  addEventListener("focus", () => setTimeout(pass_focus));
  addEventListener("securitypolicyviolation", ({ blockedURI }) => host.postMessage({ blocked: blockedURI }));
  host.postMessage(HELLO);
}

// As a static page it can be framed by anyone; without a sandbox it would lend them the host's origin.
if (origin === "null") {
  addEventListener("message", function on_hello({ source, data, ports }) {
    if (source !== parent || data !== HELLO || !ports[0]) return;
    removeEventListener("message", on_hello);
    start(ports[0]);
  });
}
