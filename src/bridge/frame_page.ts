/** Where a game believes that it is served from. `.invalid` never resolves. */
export const ORIGIN = "https://cartridge.invalid";

/** Stops every request. On the wrapper frame it also stops the game's frame from navigating. */
const POLICY = "default-src data: blob: 'unsafe-inline' 'unsafe-eval' 'wasm-unsafe-eval'; form-action 'none'";

/** What the game's frame posts to its parent, with its end of the bridge. */
export const HELLO = "cart-fs";

/** A page of the game, and the frame to show it in. */
export interface Destination {
  page: string;
  /** The frame's `window.name`. */
  name: string;
  /** Chromium lays out no `srcdoc` page in quirks mode, so such a page gets a `data:` frame. */
  quirks: boolean;
}

export function escape_attribute(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll('"', "&quot;");
}

/** A page that runs one of our scripts. The base hides the host's URL, which `srcdoc` would inherit. */
export function frame_page(script: string, page = ""): string {
  return (
    `<!doctype html><meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="${POLICY}">` +
    `<meta http-equiv="x-dns-prefetch-control" content="off"><base href="${ORIGIN}/">` +
    `<body><script data-page="${escape_attribute(page)}">${script}</script>`
  );
}
