import type { AssetFile } from "../files/asset_file.js";
import { fields_of, type Field } from "../files/field.js";
import { linked_image } from "../images/linked_image.js";
import type { LdtkLayer, LdtkTileset } from "./types.js";

/** What the levels of a project share. */
export interface Definitions {
  project: AssetFile;
  tilesets: Map<number, LdtkTileset>;
  layers: Map<number, Pick<LdtkLayer, "parallax_factor" | "int_grid_values">>;
}

export const texts_of = (list: Field): string[] => list.items().map((item) => item.text());

export function record_of<Value>(
  list: Field,
  key: string,
  read: (item: Field) => Value,
): Record<string, Value> {
  return Object.fromEntries(list.items().map((item) => [item.at(key).text(), read(item)]));
}

async function read_tileset(raw: Field): Promise<LdtkTileset> {
  return {
    identifier: raw.at("identifier").text(),
    uid: raw.at("uid").number(),
    width: raw.at("pxWid").count(0),
    height: raw.at("pxHei").count(0),
    tile_grid_size: raw.at("tileGridSize").count(),
    ...fields_of(raw, ["spacing", "padding"], (field) => field.count(0)),
    tags: texts_of(raw.at("tags")),
    custom_data: record_of(raw.at("customData"), "tileId", (item) => item.at("data").text()),
    enum_tags: record_of(raw.at("enumTags"), "enumValueId", (item) =>
      item
        .at("tileIds")
        .items()
        .map((id) => id.count()),
    ),
    ...(raw.at("relPath").text("") ? await linked_image(raw.at("relPath")) : {}),
  };
}

export async function read_definitions(defs: Field): Promise<Definitions> {
  const tilesets = await Promise.all(defs.at("tilesets").items().map(read_tileset));
  const layers: Definitions["layers"] = new Map();
  for (const raw of defs.at("layers").items()) {
    layers.set(raw.at("uid").number(), {
      parallax_factor: { x: raw.at("parallaxFactorX").number(0), y: raw.at("parallaxFactorY").number(0) },
      int_grid_values: record_of(raw.at("intGridValues"), "value", (value) => ({
        identifier: value.at("identifier").optional?.text(),
        color: value.at("color").text("#000000"),
      })),
    });
  }
  return { project: defs.file, tilesets: new Map(tilesets.map((tileset) => [tileset.uid, tileset])), layers };
}

export function tileset_of(uid: Field, { tilesets }: Definitions): LdtkTileset {
  const tileset = tilesets.get(uid.number());
  if (!tileset) throw uid.expected("the uid of a tileset");
  return tileset;
}
