import { report_missing } from "../../report.js";
import { patch_constructor, patch_method } from "../../web/patch.js";
import { ask_for } from "../../web/urls.js";

export function install_sockets(): void {
  // These fail by themselves; the host only hears of them.
  for (const name of ["WebSocket", "EventSource"]) {
    patch_constructor(name, (construct, url: unknown, ...rest: unknown[]) => {
      report_missing(String(url));
      return construct(url, ...rest);
    });
  }
  patch_method(navigator, "sendBeacon", (native, url: unknown, ...rest: unknown[]) =>
    native(ask_for(String(url))?.url ?? url, ...rest),
  );
}
