// The names are those of LDtk's JSON format, in snake_case and without their leading underscores.
import type { LinkedImage } from "../images/linked_image.js";
import type { Point, Rect, Size, Slice } from "../images/slice.js";

/** A grid of tiles. It has no `image` when none was picked, or when it is LDtk's own set of icons. */
export interface LdtkTileset extends Partial<LinkedImage>, Size {
  identifier: string;
  uid: number;
  tile_grid_size: number;
  spacing: number;
  padding: number;
  tags: string[];
  /** By tile id. */
  custom_data: Record<number, string>;
  /** Tile ids, by enum value. */
  enum_tags: Record<string, number[]>;
}

/** A rectangle of a tileset. `slice` is undefined when the tileset has no image. */
export interface LdtkTileRect extends Rect {
  tileset: LdtkTileset;
  slice: Slice | undefined;
}

/** The value of an `EntityRef` field. */
export interface LdtkEntityRef {
  entity_iid: string;
  layer_iid: string;
  level_iid: string;
  world_iid: string;
}

/** A `Point` field is a cell `{ cx, cy }`, a `FilePath` a path, and an enum the name of its value. */
export type LdtkValue =
  string | number | boolean | null | { cx: number; cy: number } | LdtkEntityRef | LdtkTileRect | LdtkValue[];

/** A tile of a layer. As a `Slice` it is its rectangle in the tileset's image. */
export interface LdtkTile extends Slice {
  /** Its id in the tileset. */
  id: number;
  /** Its top left corner in the layer. */
  px: Point;
  flip_x: boolean;
  flip_y: boolean;
  alpha: number;
}

/** An entity. Its top left corner in the layer is `px` less `pivot` times its size. */
export interface LdtkEntity extends Size {
  identifier: string;
  iid: string;
  px: Point;
  pivot: Point;
  /** Its cell. */
  grid: Point;
  tags: string[];
  smart_color: string | undefined;
  tile: LdtkTileRect | undefined;
  fields: Record<string, LdtkValue>;
}

/** A layer of a level. The lists that its `type` does not use are empty. */
export interface LdtkLayer {
  identifier: string;
  iid: string;
  type: "IntGrid" | "Entities" | "Tiles" | "AutoLayer";
  columns: number;
  rows: number;
  grid_size: number;
  visible: boolean;
  opacity: number;
  /** The total offset in pixels, which the positions of tiles and entities leave out. */
  offset: Point;
  parallax_factor: Point;
  tileset: LdtkTileset | undefined;
  /** Painted and automatic tiles, in drawing order. */
  tiles: LdtkTile[];
  /** Row by row; 0 is an empty cell. */
  int_grid: Uint32Array;
  /** What the numbers in `int_grid` mean. */
  int_grid_values: Record<number, { identifier: string | undefined; color: string }>;
  entities: LdtkEntity[];
}

/** A level's background image: `crop` is the part to draw, and `target` where it goes in the level. */
export interface LdtkBackground extends LinkedImage {
  crop: Rect;
  target: Rect;
}

/** A level, sized in pixels. One that is not loaded yet has no layers and no background. */
export interface LdtkLevel extends Size {
  identifier: string;
  iid: string;
  uid: number;
  world_x: number;
  world_y: number;
  world_depth: number;
  bg_color: string | undefined;
  neighbours: { level_iid: string; dir: string }[];
  fields: Record<string, LdtkValue>;
  loaded: boolean;
  background: LdtkBackground | undefined;
  /** From the top down, as LDtk lists them: draw the last one first. */
  layers: LdtkLayer[];
}

/** Levels that share one space. */
export interface LdtkWorld {
  identifier: string;
  iid: string;
  world_layout: string | undefined;
  world_grid_width: number | undefined;
  world_grid_height: number | undefined;
  levels: LdtkLevel[];
}

/** A project. Without LDtk's multi-worlds setting it has one world. */
export interface LdtkProject {
  iid: string;
  bg_color: string | undefined;
  worlds: LdtkWorld[];
  /** The levels of all worlds. */
  levels: LdtkLevel[];
  tilesets: LdtkTileset[];
  /** The values of each enum. */
  enums: Record<string, string[]>;
  /** A loaded level, by its iid or identifier. The project does not keep one that this call had to read. */
  read_level(name: string, options?: { signal?: AbortSignal }): Promise<LdtkLevel>;
}
