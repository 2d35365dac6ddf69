import {
  draw_frame,
  draw_text,
  draw_tile,
  frame_at,
  measure_text,
  tile_of,
  type Point,
} from "cart-fs/assets";
import { atlas, font, maps } from "./assets.js";
import type { State } from "./rules.js";
import { banner_of, CONTROLS } from "./words.js";

const TILE = 16;
const canvas = document.querySelector("canvas")!;
const context = canvas.getContext("2d")!;
const { width, height } = canvas;
context.imageSmoothingEnabled = false;

function fill(colour: string, ...rectangle: [number, number, number, number]): void {
  context.fillStyle = colour;
  context.fillRect(...rectangle);
}

function sprite(name: string, time: number, x: number, y: number, size = TILE): void {
  draw_frame(
    context,
    frame_at(atlas.animations[name].frames, time),
    Math.round(x),
    Math.round(y),
    size,
    size,
  );
}

function centred(text: string, y: number, scale = 1): void {
  context.save();
  context.translate(Math.round((width - measure_text(font, text).width * scale) / 2), y);
  context.scale(scale, scale);
  draw_text(context, font, text);
  context.restore();
}

function glow({ x, y }: Point, radius: number, time: number): void {
  context.save();
  context.globalCompositeOperation = "lighter";
  context.fillStyle = "#ff7a1a12";
  for (const share of [1, 0.7, 0.45]) {
    context.beginPath();
    context.arc((x + 0.5) * TILE, (y + 0.5) * TILE, radius * share + Math.sin(time / 170), 0, 2 * Math.PI);
    context.fill();
  }
  context.restore();
}

function draw_room({ room, slide, phase }: State, time: number): void {
  const { map, ground, lanterns, hero, wax } = room;
  context.save();
  context.translate((width - map.width * TILE) / 2, (height - map.height * TILE) / 2 + 2);
  ground.forEach((gid, at) =>
    draw_tile(context, tile_of(map, gid, time)!, (at % map.width) * TILE, Math.floor(at / map.width) * TILE),
  );
  for (const lantern of lanterns) {
    if (lantern.lit) glow(lantern, 32, time);
    sprite(lantern.lit ? "lantern_lit" : "lantern", time, lantern.x * TILE, lantern.y * TILE);
  }
  const { heading, travelled } = slide ?? { heading: { x: 0, y: 0 }, travelled: 0 };
  const behind = (tiles: number): Point => ({
    x: hero.x + heading.x * (travelled - tiles),
    y: hero.y + heading.y * (travelled - tiles),
  });
  const is_out = ["doused", "burnt", "lost"].includes(phase);
  if (!is_out) glow(behind(0), 16 + wax, time);
  for (const lag of slide ? [0.6, 0.3, 0] : [0]) {
    context.globalAlpha = 1 - lag * 1.3;
    sprite(is_out ? "smoke" : "wick", time, behind(lag).x * TILE, behind(lag).y * TILE - 1);
  }
  context.restore();
}

function draw_gauges({ room, level, lives, score }: State, time: number): void {
  for (let life = 0; life < lives; life++) sprite("heart", time, 4 + life * 9, 2);
  draw_text(context, font, `Wax ${room.wax}`, 44, 7);
  for (let piece = 0; piece < Number(room.map.properties.wax); piece++)
    fill(piece >= room.wax ? "#332a4d" : room.wax > 3 ? "#ffd45c" : "#e5482e", 80 + piece * 4, 7, 3, 6);
  const progress = `${level + 1}/${maps.length}   ${score}`;
  draw_text(context, font, progress, width - 7 - measure_text(font, progress).width, 7);
  centred(String(room.map.properties.hint), height - 12);
}

function draw_banner([heading, ...lines]: string[], top: number): void {
  fill("#14101fe6", 0, top, width, 64);
  for (const y of [top, top + 63]) fill("#ff9230", 0, y, width, 1);
  centred(heading, top + 9, 3);
  lines.forEach((line, index) => centred(line, top + 36 + index * 12));
}

/** Draws one frame. */
export function draw(state: State, time: number): void {
  fill("#14101f", 0, 0, width, height);
  if (state.phase === "title") {
    glow({ x: 6.5, y: 3.9 }, 62, time);
    sprite("wick", time, 80, 32, 64);
    for (const x of [28, 164]) sprite("lantern_lit", time + x, x, 64, 32);
    centred(CONTROLS, 186);
  } else {
    draw_room(state, time);
    draw_gauges(state, time);
  }
  const banner = banner_of(state);
  // The banner keeps clear of the hero, so that the player sees what happened.
  if (banner) draw_banner(banner, state.room.hero.y < state.room.map.height / 2 - 0.5 ? 112 : 34);
}
