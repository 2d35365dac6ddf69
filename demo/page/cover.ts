import type { InstalledCartridge, Library } from "cart-fs";
import { read_image } from "cart-fs/assets";
import { box, element } from "./dom.js";

const COVER_PIXELS = 4096 * 4096;
const [WIDTH, HEIGHT] = [400, 700];

function hash_of(text: string): number {
  return (
    Array.from(text).reduce((hash, letter) => Math.imul(hash ^ letter.charCodeAt(0), 16_777_619), 7) >>> 0
  );
}

/** A mirrored pixel creature, different for each id. */
function emblem(hash: number): HTMLCanvasElement {
  const canvas = element("canvas", { className: "emblem", width: 7, height: 7 });
  const context = canvas.getContext("2d")!;
  context.fillStyle = "#fff6dc";
  for (let bit = 0; bit < 28; bit++) {
    if (!((hash >> bit) & 1)) continue;
    for (const x of [bit % 4, 6 - (bit % 4)]) context.fillRect(x, bit >> 2, 1, 1);
  }
  return canvas;
}

async function thumbnail(library: Library, id: string, path: string): Promise<HTMLCanvasElement> {
  const cartridge = await library.open(id);
  try {
    const image = await read_image(cartridge, path, { limits: { pixels: COVER_PIXELS } });
    const canvas = element("canvas", { className: "thumbnail", width: WIDTH, height: HEIGHT });
    const scale = Math.max(WIDTH / image.width, HEIGHT / image.height);
    const [width, height] = [image.width * scale, image.height * scale];
    canvas.getContext("2d")!.drawImage(image, (WIDTH - width) / 2, (HEIGHT - height) / 2, width, height);
    image.close();
    return canvas;
  } finally {
    cartridge.close();
  }
}

/** A cartridge's picture, or a label made from its id when it has none that can be shown. */
export function cover_of(library: Library, { id, format, manifest }: InstalledCartridge): HTMLElement {
  const hash = hash_of(id);
  const cover = box(
    "cover",
    emblem(hash),
    element("span", { ariaHidden: "true" }, format === "zip" ? "ZIP" : "KART"),
  );
  cover.style.setProperty("--hue", String(hash % 360));
  const path = manifest.metadata.presentation.thumbnail_path;
  if (path)
    thumbnail(library, id, path).then(
      (canvas) => cover.replaceChildren(canvas),
      () => {},
    );
  return cover;
}
