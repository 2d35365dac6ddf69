import type { KeeperSetup } from "../bridge/save_messages.js";
import { on_demand } from "../fs/errors.js";
import worker_script from "../keeper/worker.ts?script";

const START_TIMEOUT = 3000;
let shared_port: Promise<MessagePort | undefined> | undefined;

/** A page hears little of what its frames say as it closes. A shared worker hears it all, and has time to store it. */
function start_worker(): Promise<MessagePort | undefined> {
  return new Promise<MessagePort | undefined>((resolve) => {
    // A worker of a page from a file would not share that page's storage.
    if (origin === "null" || location.protocol === "file:") return resolve(undefined);
    // WebKit ends or freezes the worker with its page, even in a transaction. No live page can test for that.
    if (navigator.vendor.startsWith("Apple")) return resolve(undefined);
    const url = URL.createObjectURL(new Blob([worker_script], { type: "text/javascript" }));
    const worker = new SharedWorker(url, { name: "cart-fs-saves", extendedLifetime: true } as WorkerOptions);
    worker.port.onmessage = () => resolve(worker.port);
    worker.onerror = () => resolve(undefined);
    setTimeout(resolve, START_TIMEOUT);
  }).catch(() => undefined);
}

/**
 * Has a keeper serve `port`, in this page's shared worker. Where a policy or the browser has none it runs in the
 * page, and this gives a way to hurry it.
 */
export async function start_keeper(setup: KeeperSetup, port: MessagePort): Promise<(() => void) | undefined> {
  const worker = await (shared_port ??= start_worker());
  if (worker) return void worker.postMessage(setup, [port]);
  return (await on_demand(import("../keeper/keep_saves.js"))).keep_saves(setup, port);
}
