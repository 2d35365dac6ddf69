import { describe, expect, test } from "vitest";
import { CORPUS } from "../support/files.js";
import { files_in, on_both_sides } from "./support.js";

describe.skipIf(!CORPUS)("real assets", () => {
  const files = CORPUS ? files_in(`${CORPUS}/assets`) : {};
  const named = (pattern) => Object.keys(files).filter((path) => pattern.test(path));

  on_both_sides("real assets", (run) => {
    test("each atlas has the frames of its file", async () => {
      const paths = named(/^\/atlas.*json$/);
      const atlases = await run(
        files,
        ({ fs, read_atlas, input }) => Promise.all(input.map((path) => read_atlas(fs, path))),
        paths,
      );
      expect(paths).toHaveLength(6);
      paths.forEach((path, index) => {
        const { frames, meta } = JSON.parse(files[path]);
        expect(atlases[index].pages).toHaveLength(meta.related_multi_packs ? 2 : 1);
        for (const [key, { filename = key, frame, rotated }] of Object.entries(frames)) {
          const [width, height] = rotated ? [frame.h, frame.w] : [frame.w, frame.h];
          const image = `${meta.size.w}x${meta.size.h}`;
          expect(atlases[index].frames[filename]).toMatchObject({
            x: frame.x,
            y: frame.y,
            width,
            height,
            image,
          });
        }
      });
    });

    test("the three fonts draw the same text", async () => {
      const drawn = await run(
        files,
        async ({ fs, read_bitmap_font, measure_text, draw_text, paint, input }) => {
          const fonts = await Promise.all(input.map((path) => read_bitmap_font(fs, path)));
          return fonts.map((font) => [
            measure_text(font, "ABCD").width,
            paint(70, 27, (context) => draw_text(context, font, "ABCD")),
          ]);
        },
        named(/\.fnt$/),
      );
      expect(drawn[0][0]).toBe(66);
      expect(drawn[0][1].join("")).toMatch(/[^.]/);
      expect(drawn).toEqual([drawn[0], drawn[0], drawn[0]]);
    });

    test("every encoding of the city gives the tiles of its CSV", async () => {
      const csv = String(files["/tiled-tmx/example-city-external-tsx.tmx"]).matchAll(/"csv">([^<]*)/g);
      const layers = [...csv].map(([, text]) => text.split(",").map(Number).join());
      const maps = await run(
        files,
        async ({ fs, read_tiled_map, input }) => {
          const flatten = ({ chunks }) => {
            const grid = new Uint32Array(100 * 100);
            for (const { x, y, width, data } of chunks)
              data.forEach(
                (gid, at) => gid && (grid[(y + Math.floor(at / width)) * 100 + x + (at % width)] = gid),
              );
            return grid.join();
          };
          const maps = await Promise.all(input.map((path) => read_tiled_map(fs, path)));
          return maps.map((map) => map.layers.filter((layer) => layer.chunks).map(flatten));
        },
        named(/example-city/),
      );
      expect(layers).toHaveLength(4);
      expect(maps.map((map) => map.join("\n") === layers.join("\n"))).toEqual(Array(6).fill(true));
    });

    test("the infinite map is the same as TMX and as JSON", async () => {
      const [xml, json] = await run(files, ({ fs, read_tiled_map }) =>
        Promise.all(
          ["tmx", "tmj"].map((kind) => read_tiled_map(fs, `/tiled-tmj-external/orthogonal-infinite.${kind}`)),
        ),
      );
      expect(xml.tilesets).toEqual(json.tilesets);
      expect(xml.layers.slice(0, 3)).toEqual(json.layers.slice(0, 3));
      expect(xml.layers[0]).toMatchObject({ startx: -48, starty: -32, width: 112, height: 80 });
      expect(xml.layers[3].objects[1]).toMatchObject({
        name: "Coin",
        gid: 133 + 93,
        properties: { item: "coin", listprop2: [1.4], listpropempty: [] },
      });
    });

    test("the LDtk level has the cells and tiles of its file", async () => {
      const { layers } = await run(files, async ({ fs, read_ldtk }) =>
        (await read_ldtk(fs, "/ldtk-external-levels/dsml1.ldtk", { lazy: true })).read_level("Cave"),
      );
      const raw = JSON.parse(files["/ldtk-external-levels/dsml1/Cave.ldtkl"]).layerInstances[1];
      expect(layers[1].int_grid).toEqual(raw.intGridCsv);
      expect(layers[1].tiles.map(({ x, y, px }) => [x, y, px.x, px.y])).toEqual(
        raw.autoLayerTiles.map(({ src, px }) => [...src, ...px]),
      );
    });
  });
});
