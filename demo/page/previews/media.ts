import type { CartFS } from "cart-fs";
import { read_image } from "cart-fs/assets";
import { box, element, note } from "../dom.js";
import { stage, type Preview } from "./stage.js";

async function url_until(fs: CartFS, path: string, signal: AbortSignal): Promise<string> {
  const url = await fs.get_file_url(path);
  if (signal.aborted) URL.revokeObjectURL(url);
  signal.throwIfAborted();
  signal.addEventListener("abort", () => URL.revokeObjectURL(url));
  return url;
}

/** An image, through its blob URL. An `img` runs none of an SVG's scripts. */
export const preview_image: Preview = async (fs, path, options) => {
  // The loader refuses an image that is too large to decode, and says what is wrong with a broken one.
  const bitmap = await read_image(fs, path, options);
  const { width, height } = bitmap;
  bitmap.close();
  const image = element("img", { src: await url_until(fs, path, options.signal), alt: path });
  return [stage(image, width, height), note(`${width} × ${height} pixels`)];
};

/** The browser's own player, through a blob URL. */
export const preview_sound_or_video: Preview = async (fs, path, { signal }) => {
  const tag = fs.stat(path)?.mime.startsWith("video/") ? "video" : "audio";
  const player = element(tag, { controls: true, src: await url_until(fs, path, signal) });
  const view = box("", box("stage", player));
  player.onerror = () => view.replaceChildren(note("This browser cannot play this file."));
  return [view];
};
