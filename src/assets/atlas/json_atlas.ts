// The JSON of TexturePacker and Aseprite.
import type { AssetFile } from "../files/asset_file.js";
import type { Field } from "../files/field.js";
import { read_json } from "../files/read_json.js";
import { linked_image } from "../images/linked_image.js";
import type { Point, Rect, Size } from "../images/slice.js";
import { place_frame, USUAL_DURATION } from "./place_frame.js";
import type { Atlas, AtlasAnimation, AtlasFrame, AtlasPage, AtlasSliceKey } from "./types.js";

const size_of = (raw: Field): Size => ({ width: raw.at("w").number(), height: raw.at("h").number() });
const point_of = (raw: Field): Point => ({ x: raw.at("x").number(), y: raw.at("y").number() });
const rect_of = (raw: Field): Rect => ({ ...point_of(raw), ...size_of(raw) });

function frame_of(name: string, raw: Field, image: ImageBitmap, page: number): AtlasFrame {
  const { x, y, width, height } = rect_of(raw.at("frame"));
  const kept = raw.at("spriteSourceSize").optional;
  const source = raw.at("sourceSize").optional;
  const pivot = raw.at("pivot").optional ?? raw.at("anchor").optional;
  return {
    name,
    page,
    ...place_frame(raw.at("frame"), image, { x, y, width, height }, raw.at("rotated").flag() ? 90 : 0),
    trimmed: raw.at("trimmed").flag(),
    // Some packers write the untrimmed size here, so only the position is taken.
    sprite_source_size: { ...(kept ? point_of(kept) : { x: 0, y: 0 }), width, height },
    source_size: source ? size_of(source) : { width, height },
    pivot: pivot && point_of(pivot),
    duration: raw.at("duration").number(USUAL_DURATION),
  };
}

async function read_page(sheet: Field, index: number): Promise<{ page: AtlasPage; frames: AtlasFrame[] }> {
  const list = sheet.at("frames");
  if (!list.optional) throw list.expected("the frames of a TexturePacker or Aseprite atlas");
  const meta = sheet.at("image").optional ? sheet : sheet.at("meta");
  const page = { ...(await linked_image(meta.at("image"))), scale: meta.at("scale").number(1) };
  const named = Array.isArray(list.value)
    ? list.items().map((raw) => [raw.at("filename").text(), raw] as const)
    : list.entries();
  return { page, frames: named.map(([name, raw]) => frame_of(name, raw, page.image, index)) };
}

function tag_of(tag: Field, sheet: AtlasFrame[]): AtlasAnimation {
  const from = tag.at("from").count();
  const to = tag.at("to").count(undefined, from);
  if (to >= sheet.length) throw tag.at("to").expected(`below ${sheet.length}, the number of frames`);
  tag.spend((to - from) * 16);
  const direction = tag
    .at("direction")
    .one_of(["forward", "reverse", "pingpong", "pingpong_reverse"], "forward");
  const frames = sheet.slice(from, to + 1);
  if (direction.endsWith("reverse")) frames.reverse();
  const way_back = direction.startsWith("pingpong") ? frames.slice(1, -1).reverse() : [];
  return { frames: frames.concat(way_back), direction, repeat: tag.at("repeat").count(0) };
}

function animation_of(names: Field, frames: Map<string, AtlasFrame>): AtlasAnimation {
  const find = (name: Field): AtlasFrame => {
    const frame = frames.get(name.text());
    if (!frame) throw name.expected("the name of a frame");
    return frame;
  };
  return { frames: names.items().map(find), direction: "forward", repeat: 0 };
}

function slice_key_of(key: Field): AtlasSliceKey {
  const [center, pivot] = [key.at("center").optional, key.at("pivot").optional];
  return {
    frame: key.at("frame").count(0),
    bounds: rect_of(key.at("bounds")),
    center: center && rect_of(center),
    pivot: pivot && point_of(pivot),
  };
}

/** The files of a multipack all name each other, so each is read once. */
async function read_packs(first: AssetFile): Promise<Field[]> {
  const files = new Map([[first.path, first]]);
  const packs: Field[] = [];
  for (const file of files.values()) {
    const pack = await read_json(file);
    packs.push(pack);
    for (const name of pack.at("meta").at("related_multi_packs").items()) {
      const related = name.reference();
      if (!files.has(related.path)) files.set(related.path, related);
    }
  }
  return packs;
}

export async function read_json_atlas(file: AssetFile): Promise<Atlas> {
  const packs = await read_packs(file);
  let count = 0;
  const sheets = await Promise.all(
    packs.map((pack) =>
      Promise.all(
        (pack.at("textures").optional?.items() ?? [pack]).map((sheet) => read_page(sheet, count++)),
      ),
    ),
  );
  const frames = new Map(sheets.flat().flatMap((sheet) => sheet.frames.map((frame) => [frame.name, frame])));
  const animations = new Map<string, AtlasAnimation>();
  const slices = new Map<string, AtlasSliceKey[]>();
  for (const [index, pack] of packs.entries()) {
    const own_frames = sheets[index].flatMap((sheet) => sheet.frames);
    for (const [name, names] of pack.at("animations").entries())
      animations.set(name, animation_of(names, frames));
    for (const tag of pack.at("meta").at("frameTags").items())
      animations.set(tag.at("name").text(), tag_of(tag, own_frames));
    for (const slice of pack.at("meta").at("slices").items())
      slices.set(slice.at("name").text(), slice.at("keys").items().map(slice_key_of));
  }
  return {
    pages: sheets.flat().map((sheet) => sheet.page),
    frames: Object.fromEntries(frames),
    animations: Object.fromEntries(animations),
    slices: Object.fromEntries(slices),
  };
}
