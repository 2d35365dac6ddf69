/** Where a game believes that it is served from. `.invalid` never resolves. */
export const ORIGIN = "https://cartridge.invalid";

/** Stops every request. On the wrapper frame it also stops the game's frame from navigating. */
export const POLICY =
  "default-src data: blob: 'unsafe-inline' 'unsafe-eval' 'wasm-unsafe-eval'; form-action 'none'";

/** What the game's frame posts to its parent, with its end of the bridge. */
export const HELLO = "cart-fs";

/** The host's one message to the wrapper frame, with a port on which the wrapper answers. */
export interface WrapperSetup {
  html: string;
  attributes: Record<string, string>;
}

export function escape_attribute(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll('"', "&quot;");
}

/** A page that runs one of our scripts. The base hides the host's URL, which `srcdoc` would inherit. */
export function frame_page(script: string, page?: string): string {
  return (
    `<!doctype html><meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="${POLICY}">` +
    `<meta http-equiv="x-dns-prefetch-control" content="off"><base href="${ORIGIN}/">` +
    `<body><script${page ? ` data-page="${escape_attribute(page)}"` : ""}>${script}</script>`
  );
}
