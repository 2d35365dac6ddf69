// The player's page as text. It is whole before any script runs, so the title and the cover come first.
import type { Setup } from "./protocol.js";

export interface PageContent {
  title: string;
  author?: string;
  tagline?: string;
  /** A URL. */
  cover?: string;
  setup: Setup;
  /** The player: the URL of a module, or the text of a classic script. */
  script: { src: string } | { text: string };
  /** More for the start of the head. */
  head?: string;
}

const STYLE = `
html, body { height: 100%; margin: 0; overflow: hidden; background: #16161d; color: #f2f2f5; font: 16px/1.45 system-ui, sans-serif }
[hidden] { display: none !important }
#screen, #splash { position: fixed; inset: 0 }
#screen { background: #fff }
#splash { display: flex; flex-direction: column; align-items: center; justify-content: center; gap: 12px; padding: 24px; background: #16161d; text-align: center }
#splash > * { max-width: min(100%, 640px); margin: 0; overflow-wrap: anywhere }
#splash img { min-height: 0; height: 45%; object-fit: contain; border-radius: 8px }
#splash h1 { flex: none; max-height: 3.6em; overflow: hidden; font-size: 28px; line-height: 1.2 }
#splash p { color: #b4b4c2 }
#splash .about { flex: none; max-height: 2.9em; overflow: hidden }
#splash progress { flex: none; width: 280px; margin-top: 8px; accent-color: #8fa8ff; color-scheme: dark }
#status { min-height: 1.45em; font-variant-numeric: tabular-nums }
#notice { position: fixed; inset: auto 0 0; max-height: 60%; overflow: auto; padding: 14px 56px 14px 20px; background: #3a1820; border-top: 2px solid #ff7a8a }
#notice pre { margin: 6px 0 0; font-size: 13px; white-space: pre-wrap; overflow-wrap: anywhere }
#notice button { position: absolute; top: 8px; right: 12px; padding: 2px 10px; border: 0; background: none; color: inherit; font-size: 22px; cursor: pointer }`;

// A browser refuses modules to a page that was opened from disk, so the player cannot say this itself.
const ON_NO_PLAYER =
  "document.querySelector('progress').hidden = true; document.getElementById('no-player').hidden = false";

function escape_html(text: string): string {
  return text.replace(/[&<>"'\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Whatever follows this text is still in the page's body. */
export function player_page({
  title,
  author,
  tagline,
  cover,
  setup,
  script,
  head = "",
}: PageContent): string {
  const when = (value: string | undefined, html: (escaped: string) => string): string =>
    value ? html(escape_html(value)) : "";
  // JSON would spell a lifted limit as null.
  const json = JSON.stringify(setup, (_, value: unknown) => (value === Infinity ? Number.MAX_VALUE : value));
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
${head}
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escape_html(title)}</title>
${when(tagline, (text) => `<meta name="description" content="${text}">`)}
<link rel="icon" href="${cover && setup.from === "files" ? escape_html(cover) : "data:,"}">
<style>${STYLE}
</style>
<body data-setup="${escape_html(json)}">
<div id="screen"></div>
<main id="splash">
${when(cover, (url) => `<img src="${url}" alt="">`)}
<h1 dir="auto">${escape_html(title)}</h1>
${when(author, (text) => `<p class="about" dir="auto">${text}</p>`)}
<progress aria-label="Loading"></progress>
<p id="status"></p>
<p id="no-player" hidden>The game could not be loaded. This page plays from a web server, with all its files beside it. To play from disk, export with --single-file.</p>
<noscript>This game needs JavaScript.</noscript>
</main>
<div id="notice" role="alert" hidden><strong></strong><pre></pre><button aria-label="Close">×</button></div>
${"src" in script ? `<script type="module" src="${escape_html(script.src)}" onerror="${ON_NO_PLAYER}"></script>` : `<script>${script.text}</script>`}
`;
}
