import type { Point, TiledMap } from "cart-fs/assets";

/** The top left corner of a cell's box, in pixels, whatever the map's orientation. */
export function cell_corner(map: TiledMap, column: number, row: number): Point {
  const { orientation, tilewidth: width, tileheight: height } = map;
  if (orientation === "isometric")
    return { x: ((column - row) * width) / 2, y: ((column + row) * height) / 2 };
  if (orientation === "orthogonal" || orientation === "oblique")
    return { x: column * width + row * map.skewx, y: row * height + column * map.skewy };
  const side = orientation === "hexagonal" ? map.hexsidelength : 0;
  const shift = (index: number): number => ((index & 1) === (map.staggerindex === "even" ? 0 : 1) ? 0.5 : 0);
  return map.staggeraxis === "x"
    ? { x: (column * (width + side)) / 2, y: (row + shift(column)) * height }
    : { x: (column + shift(row)) * width, y: (row * (height + side)) / 2 };
}

/** Where a point of an object layer is drawn. An isometric map measures these along its slanted axes. */
export function object_point(map: TiledMap, { x, y }: Point): Point {
  if (map.orientation !== "isometric") return { x, y };
  const corner = cell_corner(map, x / map.tileheight, y / map.tileheight);
  return { x: corner.x + map.tilewidth / 2, y: corner.y };
}
