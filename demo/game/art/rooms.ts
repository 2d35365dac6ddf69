import { drawing, grain } from "./picture.js";
import { TILE, tile_id, type TILES } from "./tiles.js";

// # is a wall, ~ water, " moss, L a lantern and @ the start. `wax` is the number of slides allowed.
const ROOMS = [
  {
    wax: 10,
    hint: "Slide through every lantern",
    plan: `
      #########
      #@..L..##
      #.###...#
      #.###.L.#
      #.......#
      ##.L....#
      #########`,
  },
  {
    wax: 12,
    hint: "Water puts you out",
    plan: `
      ###########
      #....#...##
      #....##..L#
      #......@..#
      #~...#..L.#
      #.........#
      #...#~#...#
      ##.....L.##
      ###########`,
  },
  {
    wax: 15,
    hint: "Moss stops a slide",
    plan: `
      ###########
      ##..#...###
      #.#......L#
      #L......".#
      #.......#.#
      #...~#..@.#
      #....#.#..#
      ##.."~...L#
      ###########`,
  },
  {
    wax: 18,
    hint: "Look before you slide",
    plan: `
      #############
      ##.........##
      #...L.#...L##
      #@..~..".#.L#
      #...##~.....#
      ##.~...#....#
      ##......#..L#
      ##".~#.#...##
      #############`,
  },
  {
    wax: 20,
    hint: "The last room",
    plan: `
      #############
      ##...#...~.##
      #.~...~.#.".#
      #..~.###....#
      #@...#L.....#
      #~.#...#L..##
      #.........L.#
      #"#"..##L...#
      #...#....##.#
      ##....#....##
      #############`,
  },
];

const OBJECTS: Record<string, string> = { "@": "start", L: "lantern" };

function tile_name(rows: string[], x: number, y: number): keyof typeof TILES {
  if (rows[y][x] === "#") return rows[y + 1]?.[x] === "#" ? "wall" : "wall_face";
  if (rows[y][x] === "~") return "water";
  if (rows[y][x] === '"') return "moss";
  return grain(x, y) > 0.5 ? "floor" : "worn_floor";
}

function tiled_map({ wax, hint, plan }: (typeof ROOMS)[number]): object {
  const rows = drawing(plan);
  const size = { width: rows[0].length, height: rows.length };
  const cells = rows.flatMap((row, y) => Array.from(row, (sign, x) => ({ type: OBJECTS[sign], x, y })));
  const objects = cells
    .filter(({ type }) => type)
    .map(({ type, x, y }, index) => ({
      id: index + 1,
      type,
      x: x * TILE,
      y: y * TILE,
      width: TILE,
      height: TILE,
    }));
  const data = cells.map(({ x, y }) => tile_id(tile_name(rows, x, y)) + 1);
  return {
    type: "map",
    orientation: "orthogonal",
    ...size,
    tilewidth: TILE,
    tileheight: TILE,
    tilesets: [{ firstgid: 1, source: "cellar.tsj" }],
    properties: [
      { name: "wax", type: "int", value: wax },
      { name: "hint", type: "string", value: hint },
    ],
    layers: [
      { id: 1, type: "tilelayer", name: "ground", ...size, data },
      { id: 2, type: "objectgroup", name: "things", objects },
    ],
  };
}

/** The rooms, as Tiled maps. */
export function room_files(): Record<string, string> {
  return Object.fromEntries(
    ROOMS.map((room, index) => [`rooms/${index + 1}.tmj`, JSON.stringify(tiled_map(room))]),
  );
}
