import { relay } from "../../bridge.js";
import type { Needs } from "../../survey.js";
import { WORKER_FAILED, type WorkerSetup } from "../../worker_setup.js";
import { blob_url_of, fetch_now } from "../../web/content.js";
import { scripts } from "../../web/scripts.js";
import { patch_constructor, patch_method } from "../../web/patch.js";
import { ask_for, base_url, place } from "../../web/urls.js";
import { when_ready } from "../../web/waiting.js";

export function install_workers(code: string, needs: Needs): void {
  let guest_url: string | undefined;
  const stops = new WeakMap<Worker, () => void>();

  patch_constructor(
    "Worker",
    (construct: (...args: unknown[]) => Worker, script: unknown, options?: WorkerOptions) => {
      const located = ask_for(String(script));
      const url = located?.url.href ?? String(script);
      let text: string | undefined;
      try {
        // Read now: games revoke a worker's URL as soon as they have made it.
        text = located ? undefined : fetch_now(url);
      } catch {
        // It fails below, as a missing script does.
      }
      if (text === undefined && !located?.entry)
        return construct(
          blob_url_of(`throw new Error(${JSON.stringify(`${url} could not be loaded`)})`, "text/javascript"),
        );

      const is_module = options?.type === "module";
      const worker = construct((guest_url ??= blob_url_of(code, "text/javascript")), {
        ...options,
        type: "classic",
      });
      const { port1, port2 } = new MessageChannel();
      const { entry_page, mounted_at } = place;
      const base = located ? url : base_url();
      const setup: WorkerSetup = {
        code,
        needs: { ...needs, linker: needs.linker || is_module },
        place: { entry_page, mounted_at },
        url,
        text,
        base,
        is_module,
      };
      stops.set(worker, relay(port1));
      worker.addEventListener("message", (event) => {
        if (event.data !== WORKER_FAILED) return;
        event.stopImmediatePropagation();
        worker.dispatchEvent(new Event("error"));
      });
      worker.postMessage(setup, [port2]);
      return worker;
    },
  );
  patch_method(globalThis.Worker?.prototype, "terminate", function (this: Worker, native) {
    stops.get(this)?.();
    native();
  });

  patch_method(
    globalThis.Worklet?.prototype,
    "addModule",
    async (native, script: unknown, ...rest: unknown[]) => {
      for (const url of await when_ready(() => scripts.worklet_urls(String(script), base_url())))
        await native(url, ...rest);
    },
  );
}
