import { draw_frame, frame_at, read_atlas, type AtlasFrame } from "cart-fs/assets";
import { box, element, note } from "../dom.js";
import { count_text } from "../format.js";
import type { Preview } from "./stage.js";

const CELL = 96;
const MOST_SHOWN = 200;

interface Cell {
  view: HTMLElement;
  draw(time: number): void;
}

function cell_of(name: string, frames: AtlasFrame[]): Cell {
  const canvas = element("canvas", { width: CELL, height: CELL });
  const context = canvas.getContext("2d")!;
  let drawn: AtlasFrame | undefined;
  function draw(time: number): void {
    const frame = frame_at(frames, time);
    if (frame === drawn) return;
    drawn = frame;
    const fit = CELL / Math.max(frame.source_size.width, frame.source_size.height);
    const scale = fit > 1 ? Math.floor(fit) : fit;
    const [width, height] = [frame.source_size.width * scale, frame.source_size.height * scale];
    context.imageSmoothingEnabled = scale < 1;
    context.clearRect(0, 0, CELL, CELL);
    draw_frame(context, frame, (CELL - width) / 2, (CELL - height) / 2, width, height);
  }
  draw(0);
  return { view: element("figure", { title: name }, canvas, element("figcaption", {}, name)), draw };
}

function gallery(noun: string, cells: Cell[], total: number): Node[] {
  if (!total) return [];
  const heading = `${count_text(total, noun)}${total > cells.length ? `, the first ${cells.length} shown` : ""}`;
  return [note(heading), box("gallery", ...cells.map(({ view }) => view))];
}

/** An atlas's animations, playing, and each of its frames. */
export const preview_atlas: Preview = async (fs, path, options) => {
  const atlas = await read_atlas(fs, path, options);
  const animations = Object.entries(atlas.animations).filter(([, { frames }]) => frames.length);
  const frames = Object.values(atlas.frames);
  const moving = animations.slice(0, MOST_SHOWN).map(([name, animation]) => cell_of(name, animation.frames));
  const still = frames.slice(0, MOST_SHOWN).map((frame) => cell_of(frame.name, [frame]));

  function animate(time: number): void {
    for (const { draw } of moving) draw(time);
    if (!options.signal.aborted) requestAnimationFrame(animate);
  }
  if (moving.length && !matchMedia("(prefers-reduced-motion)").matches) requestAnimationFrame(animate);

  return [...gallery("animation", moving, animations.length), ...gallery("frame", still, frames.length)];
};
