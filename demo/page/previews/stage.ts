import type { CartFS } from "cart-fs";
import type { AssetLimits, Rect } from "cart-fs/assets";
import { box, button, element } from "../dom.js";

/** Makes the view of one kind of file. */
export type Preview = (
  fs: CartFS,
  path: string,
  options: { signal: AbortSignal; limits: Partial<AssetLimits> },
) => Promise<Node[]>;

const LARGEST_CANVAS = 2048;
const MOST_ZOOM = 6;
const ZOOMED_SIZE = 440;

/** Shows a picture on a chequered ground, a small one enlarged with its pixels sharp, a large one fitted. */
export function stage(picture: HTMLElement, width: number, height: number): HTMLElement {
  const zoom = Math.min(MOST_ZOOM, Math.floor(ZOOMED_SIZE / Math.max(width / 1.5, height)));
  picture.style.width = `${width * Math.max(zoom, 1)}px`;
  picture.classList.toggle("sharp", zoom > 1);
  const ground = box("stage", picture);
  if (zoom >= 1) return ground;
  const toggle = button("Zoom in", () => {
    toggle.textContent = ground.classList.toggle("actual") ? "Zoom out" : "Zoom in";
  });
  return box("zoomable", ground, toggle);
}

/** A canvas that shows `area`, scaled down if that is huge. */
export function canvas_over(area: Rect, label: string): CanvasRenderingContext2D {
  const scale = Math.min(1, LARGEST_CANVAS / Math.max(area.width, area.height));
  const [width, height] = [area.width, area.height].map((side) => Math.max(1, Math.ceil(side * scale)));
  const context = element("canvas", { width, height, role: "img", ariaLabel: label }).getContext("2d")!;
  context.scale(scale, scale);
  context.translate(-area.x, -area.y);
  context.imageSmoothingEnabled = scale < 1;
  return context;
}

/** Puts a drawn canvas on a stage. */
export function staged({ canvas }: CanvasRenderingContext2D): HTMLElement {
  return stage(canvas, canvas.width, canvas.height);
}
