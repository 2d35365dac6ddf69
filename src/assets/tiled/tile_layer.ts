import { decode_base64 } from "../files/base64.js";
import { fields_of, grid_of, type Field } from "../files/field.js";
import { decompress } from "./decompress.js";
import type { TiledChunk, TiledLayerBase, TiledTileLayer } from "./types.js";

async function read_data(layer: Field, data: Field, cells: number): Promise<Uint32Array> {
  data.spend(cells * 4);
  if (typeof data.value !== "string") return grid_of(data, cells);
  if (layer.at("encoding").one_of(["csv", "base64"], "csv") === "csv") {
    const values = data.value.match(/[^\s,]+/g) ?? [];
    return grid_of(
      data,
      cells,
      values.map((text) => (/^\d+$/.test(text) ? Number(text) : text)),
    );
  }
  const method = layer.at("compression").one_of(["", "zlib", "gzip", "zstd"], "");
  const bytes = method ? await decompress(data, decode_base64(data), method, cells * 4) : decode_base64(data);
  if (bytes.length !== cells * 4)
    throw data.error(`holds ${bytes.length / 4} cells, but has to hold ${cells}`);
  // Tiled's byte order, little-endian, is that of every browser.
  return new Uint32Array(bytes.buffer);
}

async function read_chunk(layer: Field, raw: Field, x: number, y: number): Promise<TiledChunk> {
  const { width, height } = fields_of(raw, ["width", "height"], (field) => field.count());
  return { x, y, width, height, data: await read_data(layer, raw.at("data"), width * height) };
}

/** The start and length of what the chunks cover along one axis. */
function extent(chunks: TiledChunk[], start: "x" | "y", length: "width" | "height"): [number, number] {
  if (!chunks.length) return [0, 0];
  const first = chunks.reduce((least, chunk) => Math.min(least, chunk[start]), Infinity);
  return [first, chunks.reduce((most, chunk) => Math.max(most, chunk[start] + chunk[length] - first), 0)];
}

export async function read_tile_layer(
  raw: Field,
  infinite: boolean,
): Promise<Omit<TiledTileLayer, keyof TiledLayerBase>> {
  const chunks: TiledChunk[] = [];
  for (const chunk of raw.at("chunks").items())
    chunks.push(await read_chunk(raw, chunk, chunk.at("x").number(), chunk.at("y").number()));
  const written = raw.at("data").value;
  const has_data = Array.isArray(written) ? written.length : raw.at("data").text("").trim();
  const is_finite = !chunks.length && (!infinite || has_data);
  if (is_finite) chunks.push(await read_chunk(raw, raw, 0, 0));
  const [[startx, width], [starty, height]] = [extent(chunks, "x", "width"), extent(chunks, "y", "height")];
  const data = is_finite ? chunks[0].data : new Uint32Array();
  return { type: "tilelayer", startx, starty, width, height, data, chunks };
}
