import { HELLO } from "../bridge/frame_page.js";
import { CartError, message_of } from "../fs/errors.js";
import { next_task } from "../platform/tasks.js";
import { disconnect, notify } from "./bridge.js";
import { check_policy } from "./check_policy.js";
import { volume, warm_cache } from "./files.js";
import { report_uncaught_errors } from "./report.js";
import { saves } from "./saves.js";
import { install_runtime, open } from "./start.js";
import { survey } from "./survey.js";
import { install_attributes } from "./web/attributes.js";
import { install_frames, relay_frames } from "./web/frames.js";
import { watch_document } from "./web/sweep.js";
import { install_media } from "./web/media.js";
import { follow_links, open_page } from "./web/navigation.js";
import { render_page } from "./web/page.js";
import { patch_method } from "./web/patch.js";
import { install_storage } from "./web/storage.js";
import { locate, place, REAL_URL, url_of_path } from "./web/urls.js";

/** `document.open()` removes every listener, ours too. */
function listen(): void {
  report_uncaught_errors();
  follow_links();
  relay_frames();
  watch_document();
  // A canvas that cancels `mousedown` would otherwise never get the keyboard.
  addEventListener("pointerdown", () => document.hasFocus() || focus(), true);
}

async function stop(): Promise<void> {
  // Games save on these, and a frame that is removed would send them too late.
  for (const type of ["beforeunload", "pagehide", "unload"]) dispatchEvent(new Event(type));
  await saves.finish();
  disconnect();
  await next_task();
  notify({ op: "stopped" });
}

export async function start_page(script: HTMLScriptElement): Promise<void> {
  const { write } = Document.prototype;
  const { port1, port2 } = new MessageChannel();
  parent.postMessage(HELLO, "*", [port2]);
  try {
    const [opening] = await Promise.all([open(port1, () => void stop()), check_policy()]);
    place.entry_page = opening.html;
    place.url = new URL(script.dataset.page || url_of_path(opening.html));
    if (place.url.hash) history.replaceState(null, "", REAL_URL + place.url.hash);
    const page = locate(place.url.href)?.entry ?? volume.index.get(opening.html);
    const code = script.text;
    const needs = await survey(opening, page);
    if (
      needs.quirks &&
      opening.is_outermost &&
      /Chrome/.test(navigator.userAgent) &&
      REAL_URL === "about:srcdoc"
    )
      return open_page(place.url, true);
    await install_runtime(opening, needs, code);
    install_storage();
    install_frames(code);
    const html = await render_page(page, opening.scripts);

    install_attributes();
    install_media();
    patch_method(Document.prototype, "open", function (this: Document, native, ...args) {
      const result = native(...args);
      if (this === document) listen();
      return result;
    });
    // Opening the document while it is still being parsed would do nothing.
    if (document.readyState !== "complete") await new Promise((resolve) => addEventListener("load", resolve));
    notify({ op: "started" });
    document.open();
    write.call(document, html);
    document.close();
    setTimeout(() => warm_cache().catch(() => {}));
  } catch (error) {
    notify({
      op: "failed",
      code: error instanceof CartError ? error.code : "sandbox",
      message: message_of(error),
    });
  }
}
