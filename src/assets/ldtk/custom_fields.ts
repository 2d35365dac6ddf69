import { resolve_reference } from "../files/asset_file.js";
import { fields_of, type Field } from "../files/field.js";
import { unchecked_slice } from "../images/slice.js";
import { record_of, tileset_of, type Definitions } from "./definitions.js";
import type { LdtkTileRect, LdtkValue } from "./types.js";

export function tile_rect_of(raw: Field, definitions: Definitions): LdtkTileRect {
  const tileset = tileset_of(raw.at("tilesetUid"), definitions);
  const { x, y, w: width, h: height } = fields_of(raw, ["x", "y", "w", "h"], (field) => field.number());
  const rect = { x, y, width, height };
  return { ...rect, tileset, slice: tileset.image && unchecked_slice(tileset.image, rect) };
}

function value_of(raw: Field, type: string, definitions: Definitions): LdtkValue {
  if (!raw.optional) return null;
  if (type.startsWith("Array<"))
    return raw.items().map((item) => value_of(item, type.slice(6, -1), definitions));
  switch (type) {
    case "Int":
    case "Float":
      return raw.number();
    case "Bool":
      return raw.flag();
    case "Point":
      return fields_of(raw, ["cx", "cy"], (field) => field.number());
    case "Tile":
      return tile_rect_of(raw, definitions);
    case "FilePath":
      // Even in a level's own file, LDtk writes paths relative to the project.
      return raw.text() && resolve_reference(definitions.project, raw.text());
    case "EntityRef":
      return {
        entity_iid: raw.at("entityIid").text(),
        layer_iid: raw.at("layerIid").text(),
        level_iid: raw.at("levelIid").text(),
        world_iid: raw.at("worldIid").text(""),
      };
    default:
      return raw.text();
  }
}

export function custom_fields_of(owner: Field, definitions: Definitions): Record<string, LdtkValue> {
  return record_of(owner.at("fieldInstances"), "__identifier", (field) =>
    value_of(field.at("__value"), field.at("__type").text(), definitions),
  );
}
