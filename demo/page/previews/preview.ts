import type { CartFS, FileStat } from "cart-fs";
import { element } from "../dom.js";
import { explain } from "../explain.js";
import { preview_atlas } from "./atlas.js";
import { preview_bitmap_font, preview_font } from "./fonts.js";
import { preview_ldtk } from "./ldtk.js";
import { preview_image, preview_sound_or_video } from "./media.js";
import type { Preview } from "./stage.js";
import { read_head, source_view } from "./text.js";
import { preview_tiled_map } from "./tiled.js";

// Far below the loaders' defaults: a preview should never take the page down.
const LIMITS = { pixels: 8192 * 8192, data_size: 2 ** 24 };

/** Assets that describe themselves in text: what their name ends in, and what that text holds. */
const DESCRIBED: [name: RegExp, content: RegExp, preview: Preview][] = [
  [/\.(atlas(\.txt)?|pack)$/i, /^\s*(bounds|xy)\s*:/m, preview_atlas],
  [/\.xml$/i, /<TextureAtlas\b/, preview_atlas],
  [/\.ldtk$/i, /^/, preview_ldtk],
  [/\.(fnt|xml|txt)$/i, /^\s*info\s+face=|<common\s[^>]*lineHeight/, preview_bitmap_font],
  [/\.(tmx|tmj)$/i, /^/, preview_tiled_map],
  [/\.json$/i, /"LDtk Project JSON"/, preview_ldtk],
  [/\.(json|xml)$/i, /"type"\s*:\s*"(tilelayer|map)"|"infinite"\s*:|<map\s[^>]*tilewidth/, preview_tiled_map],
  [/\.json$/i, /"frame"\s*:\s*\{/, preview_atlas],
];

function media_preview({ path, mime }: FileStat): Preview | undefined {
  if (mime.startsWith("image/")) return preview_image;
  if (/^(audio|video)\//.test(mime)) return preview_sound_or_video;
  return /\.(ttf|otf|woff2?)$/i.test(path) ? preview_font : undefined;
}

/** The best view of a file that there is. All that it holds is freed when `signal` aborts. */
export async function preview_of(fs: CartFS, file: FileStat, signal: AbortSignal): Promise<Node[]> {
  const head = await read_head(fs, file.path);
  const preview =
    DESCRIBED.find(([name, content]) => name.test(file.path) && content.test(head.text ?? ""))?.[2] ??
    // TypeScript files share their extension with a video format.
    (head.text === undefined || file.mime.includes("svg") ? media_preview(file) : undefined);
  const source = source_view(head, file.size);
  if (!preview) return source;
  try {
    const view = await preview(fs, file.path, { signal, limits: LIMITS });
    if (head.text === undefined) return view;
    return [...view, element("details", {}, element("summary", {}, "Source"), ...source)];
  } catch (error) {
    return [explain("No preview", error), ...source];
  }
}
