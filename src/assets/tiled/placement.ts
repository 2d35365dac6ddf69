import type { Point } from "../images/slice.js";
import { tile_of } from "./tile_of.js";
import type { PlacedTile, TiledMap, TiledTileLayer } from "./types.js";

/** The top left corner of a cell's box, in pixels, whatever the map's orientation. */
export function cell_corner(map: TiledMap, column: number, row: number): Point {
  const { orientation, tilewidth, tileheight } = map;
  if (orientation === "isometric")
    return { x: ((column - row + map.height - 1) * tilewidth) / 2, y: ((column + row) * tileheight) / 2 };
  if (orientation === "orthogonal" || orientation === "oblique")
    return { x: column * tilewidth + row * map.skewx, y: row * tileheight + column * map.skewy };
  // Tiled keeps these grids on whole pixels.
  const [width, height] = [tilewidth & ~1, tileheight & ~1];
  const side = orientation === "hexagonal" ? map.hexsidelength : 0;
  const step = (length: number): number => Math.trunc((length - side) / 2) + side;
  const shift = (index: number): number => ((index & 1) === (map.staggerindex === "even" ? 0 : 1) ? 0.5 : 0);
  return map.staggeraxis === "x"
    ? { x: column * step(width), y: (row + shift(column)) * height }
    : { x: (column + shift(row)) * width, y: row * step(height) };
}

/** Where a point of an object layer is drawn. An isometric map measures these along its slanted axes. */
export function object_point(map: TiledMap, { x, y }: Point): Point {
  if (map.orientation !== "isometric") return { x, y };
  const corner = cell_corner(map, x / map.tileheight, y / map.tileheight);
  return { x: corner.x + map.tilewidth / 2, y: corner.y };
}

/** A layer's tiles from back to front, each with the point to draw it at. `time` is as for `tile_of`. */
export function place_tiles(map: TiledMap, layer: TiledTileLayer, time?: number): PlacedTile[] {
  const cells: { corner: Point; placed: PlacedTile }[] = [];
  const is_staggered = map.orientation === "staggered" || map.orientation === "hexagonal";
  const cell_height = is_staggered ? map.tileheight & ~1 : map.tileheight;
  for (const { x, y, width, data } of layer.chunks) {
    data.forEach((gid, at) => {
      const tile = tile_of(map, gid, time);
      if (!tile) return;
      const [column, row] = [x + (at % width), y + Math.floor(at / width)];
      const corner = cell_corner(map, column, row);
      const { tileoffset } = tile.tileset;
      // A tile stands on the bottom of its cell.
      const top = corner.y + cell_height - (tile.flip_diagonal ? tile.width : tile.height);
      cells.push({
        corner,
        placed: { tile, column, row, x: corner.x + tileoffset.x, y: top + tileoffset.y },
      });
    });
  }
  const order = map.orientation === "orthogonal" ? map.renderorder : "right-down";
  const [across, down] = [order.startsWith("left") ? -1 : 1, order.endsWith("up") ? -1 : 1];
  cells.sort(({ corner: a }, { corner: b }) => down * (a.y - b.y) || across * (a.x - b.x));
  return cells.map(({ placed }) => placed);
}
