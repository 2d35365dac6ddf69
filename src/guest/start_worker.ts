import { install_runtime, open } from "./start.js";
import { hold_scripts } from "./survey.js";
import { script_url, scripts } from "./web/scripts.js";
import { blob_url_of } from "./web/content.js";
import { place } from "./web/urls.js";
import { when_ready } from "./web/waiting.js";
import { WORKER_FAILED, type WorkerSetup } from "./worker_setup.js";

declare function importScripts(...urls: string[]): void;

/** Holds back the game's messages until its script can take them, as a real worker's queue does. */
function hold_messages(): () => void {
  const held: MessageEvent[] = [];
  const hold = (event: MessageEvent): void => {
    event.stopImmediatePropagation();
    held.push(event);
  };
  addEventListener("message", hold);
  return () => {
    removeEventListener("message", hold);
    for (const { data, ports } of held.splice(0))
      dispatchEvent(new MessageEvent("message", { data, ports: [...ports] }));
  };
}

/** Every worker starts as a classic one running this, since Chromium starts no module worker from a blob URL. */
export async function start_worker(setup: WorkerSetup, port: MessagePort): Promise<void> {
  const release = hold_messages();
  const import_scripts = importScripts;
  const { text, base } = setup;
  let main: string;
  try {
    const opening = await open(port, () => {});
    Object.assign(place, setup.place, { url: new URL(base) });
    await hold_scripts();
    await install_runtime(opening, setup.needs, setup.code);
    Object.assign(globalThis, {
      importScripts(...urls: string[]): void {
        // Libraries tell a module worker by this error.
        if (setup.is_module) throw new TypeError("A module worker has no importScripts.");
        import_scripts(
          ...urls.map((url) => (/^(blob|data):/.test(url) ? url : scripts.url_of(String(url), base))),
        );
      },
      __cart_release: release,
    });
    main = await when_ready(() =>
      text === undefined
        ? scripts.url_of(setup.url, base)
        : script_url(scripts.link_source(text, base), base),
    );
  } catch {
    return postMessage(WORKER_FAILED);
  }
  try {
    if (!setup.is_module) import_scripts(main);
    else {
      // Not after the import, since a module may await its first message.
      const first = blob_url_of("setTimeout(__cart_release)", "text/javascript");
      await scripts.import_module?.(
        blob_url_of(`import "${first}"; import ${JSON.stringify(main)}`, "text/javascript"),
      );
    }
  } catch (error) {
    reportError(error);
  }
  if (!setup.is_module) setTimeout(release);
}
