import {
  cell_corner,
  draw_tile,
  object_point,
  place_tiles,
  read_tiled_map,
  tile_of,
  type Rect,
  type TiledLayer,
  type TiledMap,
  type TiledObject,
  type TiledTileLayer,
} from "cart-fs/assets";
import { note } from "../dom.js";
import { count_text } from "../format.js";
import { canvas_over, staged, type Preview } from "./stage.js";

/** More would freeze the page for seconds. */
const MOST_TILES = 300_000;
const MARKER = "#ffd45c";

interface Drawing {
  map: TiledMap;
  context: CanvasRenderingContext2D;
  tiles_left: number;
}

function tile_layers(layers: TiledLayer[]): TiledTileLayer[] {
  return layers.flatMap((layer) =>
    layer.type === "group" ? tile_layers(layer.layers) : layer.type === "tilelayer" ? [layer] : [],
  );
}

/** The box around all tiles. An infinite map may reach any way from its origin. */
function area_of(map: TiledMap): Rect {
  const chunks = tile_layers(map.layers).flatMap((layer) => layer.chunks);
  const grids: Rect[] = chunks.length ? chunks : [{ x: 0, y: 0, width: map.width, height: map.height }];
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  // Two cells at each end, because every other row of a staggered map sticks out.
  const ends = (start: number, length: number): number[] =>
    [0, 1, length - 2, length - 1].map((at) => start + Math.max(0, Math.min(at, length - 1)));
  for (const grid of grids) {
    for (const column of ends(grid.x, grid.width)) {
      for (const { x, y } of ends(grid.y, grid.height).map((row) => cell_corner(map, column, row))) {
        [left, top] = [Math.min(left, x), Math.min(top, y)];
        [right, bottom] = [Math.max(right, x + map.tilewidth), Math.max(bottom, y + map.tileheight)];
      }
    }
  }
  return { x: left, y: top, width: right - left, height: bottom - top };
}

function draw_tiles(drawing: Drawing, layer: TiledTileLayer): void {
  const { map, context } = drawing;
  const chunks = layer.chunks.map((chunk) => {
    let end = 0;
    for (; end < chunk.data.length && drawing.tiles_left; end++) if (chunk.data[end]) drawing.tiles_left--;
    return { ...chunk, data: chunk.data.subarray(0, end) };
  });
  for (const { tile, x, y } of place_tiles(map, { ...layer, chunks })) draw_tile(context, tile, x, y);
}

function outline({ map, context }: Drawing, object: TiledObject): void {
  const { shape, width, height } = object;
  const origin = object_point(map, { x: 0, y: 0 });
  const corners = [0, 1, 3, 2].map((corner) => ({ x: (corner & 1) * width, y: (corner >> 1) * height }));
  const points = object.polygon ?? object.polyline;
  context.beginPath();
  if (!points && !width && !height) context.arc(0, 0, 3, 0, 2 * Math.PI);
  else if (shape === "ellipse")
    context.ellipse(width / 2, height / 2, Math.abs(width / 2), Math.abs(height / 2), 0, 0, 2 * Math.PI);
  else
    for (const { x, y } of (points ?? corners).map((point) => object_point(map, point)))
      context.lineTo(x - origin.x, y - origin.y);
  if (shape !== "polyline") context.closePath();
  context.stroke();
}

function draw_object(drawing: Drawing, object: TiledObject): void {
  const { map, context } = drawing;
  const { x, y } = object_point(map, object);
  const tile = tile_of(map, object.gid ?? 0);
  context.save();
  context.translate(x, y);
  context.rotate((object.rotation * Math.PI) / 180);
  if (tile) {
    const [width, height] = [object.width || tile.width, object.height || tile.height];
    draw_tile(context, tile, map.orientation === "isometric" ? -width / 2 : 0, -height, width, height);
  } else outline(drawing, object);
  context.restore();
}

function draw_layers(drawing: Drawing, layers: TiledLayer[]): void {
  const { context } = drawing;
  for (const layer of layers.filter(({ visible }) => visible)) {
    context.save();
    context.translate(layer.offsetx, layer.offsety);
    context.globalAlpha *= layer.opacity;
    if (layer.type === "group") draw_layers(drawing, layer.layers);
    else if (layer.type === "tilelayer") draw_tiles(drawing, layer);
    else if (layer.type === "objectgroup") {
      for (const object of layer.objects) if (object.visible) draw_object(drawing, object);
    } else if (layer.image) context.drawImage(layer.image, 0, 0);
    context.restore();
  }
}

/** A Tiled map, with its objects outlined. */
export const preview_tiled_map: Preview = async (fs, path, options) => {
  const map = await read_tiled_map(fs, path, options);
  const context = canvas_over(area_of(map), "The map");
  context.strokeStyle = MARKER;
  const drawing = { map, context, tiles_left: MOST_TILES };
  draw_layers(drawing, map.layers);
  const facts = [
    `Tiled map, ${map.orientation}`,
    map.infinite ? "infinite" : `${map.width} × ${map.height} tiles`,
    count_text(map.layers.length, "layer"),
    ...(drawing.tiles_left ? [] : [`only the first ${count_text(MOST_TILES, "tile")} drawn`]),
  ];
  return [staged(context), note(facts.join(", "))];
};
