// The guest: bundled into one string, and run first in the game's pages and workers.
import { shared } from "./load_extension.js";
import * as parts from "./shared.js";
import { start_page } from "./start_page.js";
import { start_worker } from "./start_worker.js";
import type { WorkerSetup } from "./worker_setup.js";

Object.assign(shared, parts);

if (typeof document === "object") void start_page(document.currentScript as HTMLScriptElement);
else {
  const on_setup = (event: MessageEvent<WorkerSetup>): void => {
    event.stopImmediatePropagation();
    void start_worker(event.data, event.ports[0]);
  };
  addEventListener("message", on_setup, { once: true });
}
