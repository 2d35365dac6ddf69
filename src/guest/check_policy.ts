import { ORIGIN } from "../bridge/frame_page.js";
import { CartError } from "../fs/errors.js";

const IMAGE = '<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>';

/** A `srcdoc` frame inherits the host's policy, and one that lets this script run may still stop a game. */
export async function check_policy(): Promise<void> {
  const urls: string[] = [];
  const url_of = (text: string, type: string): string =>
    urls[urls.push(URL.createObjectURL(new Blob([text], { type }))) - 1];
  const load = (tag: "script" | "img" | "link", fields: object): Promise<unknown> =>
    new Promise((onload, onerror) =>
      document.head.append(Object.assign(document.createElement(tag), fields, { onload, onerror })),
    );
  try {
    if (!document.baseURI.startsWith(ORIGIN)) throw new Error("base-uri");
    new Function("")();
    const script = url_of("", "text/javascript");
    await Promise.all([
      fetch(script),
      load("script", { src: script }),
      load("img", { src: url_of(IMAGE, "image/svg+xml") }),
      load("link", { rel: "stylesheet", href: url_of("", "text/css") }),
    ]);
  } catch (cause) {
    const message =
      "This page's Content-Security-Policy keeps the game from loading its files. Serve cart-fs/frame.html without it, and pass its address as frame_url.";
    throw new CartError("sandbox", message, { cause });
  } finally {
    for (const url of urls) URL.revokeObjectURL(url);
  }
}
