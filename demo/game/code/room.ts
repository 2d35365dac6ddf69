import { tile_of, type Point, type TiledMap } from "cart-fs/assets";

/** A room being played. Positions are in tiles. */
export interface Room {
  map: TiledMap;
  ground: Uint32Array;
  hero: Point;
  lanterns: (Point & { lit: boolean })[];
  /** Slides left. */
  wax: number;
}

/** A map's room, as it is before the first move. */
export function room_of(map: TiledMap): Room {
  const objects = map.layers.flatMap((layer) => (layer.type === "objectgroup" ? layer.objects : []));
  const places = (wanted: string): Point[] =>
    objects
      .filter(({ type }) => type === wanted)
      .map(({ x, y }) => ({ x: x / map.tilewidth, y: y / map.tileheight }));
  return {
    map,
    ground: map.layers.find((layer) => layer.type === "tilelayer")!.data,
    hero: places("start")[0],
    lanterns: places("lantern").map((place) => ({ ...place, lit: false })),
    wax: Number(map.properties.wax),
  };
}

/** "wall", "water" or "moss", and `undefined` for plain floor. */
export function terrain_at({ map, ground }: Room, { x, y }: Point): string | undefined {
  return tile_of(map, ground[y * map.width + x])?.info?.type;
}
