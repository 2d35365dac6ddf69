import type { Context2D } from "../images/canvas.js";
import type { AtlasFrame } from "./types.js";

/** Draws a frame as its sprite was before packing: upright, with its untrimmed top left corner at (x, y). */
export function draw_frame(
  context: Context2D,
  frame: AtlasFrame,
  x = 0,
  y = 0,
  width = frame.source_size.width,
  height = frame.source_size.height,
): void {
  const kept = frame.sprite_source_size;
  context.save();
  context.transform(width / frame.source_size.width, 0, 0, height / frame.source_size.height, x, y);
  context.translate(kept.x, kept.y);
  if (frame.rotation === 180) context.transform(-1, 0, 0, -1, kept.width, kept.height);
  else if (frame.rotation === 270) context.transform(0, 1, -1, 0, kept.width, 0);
  else if (frame.rotated) context.transform(0, -1, 1, 0, 0, kept.height);
  context.drawImage(
    frame.image,
    frame.x,
    frame.y,
    frame.width,
    frame.height,
    0,
    0,
    frame.width,
    frame.height,
  );
  context.restore();
}
