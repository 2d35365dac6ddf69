import { expect, test } from "vitest";
import { on_both_sides, png } from "./support.js";

const frame = (x, y = 0, w = 1, h = 1) => ({ frame: { x, y, w, h } });
const sheet = (image, frames = { a: frame(0) }, meta = {}) => ({ frames, meta: { image, ...meta } });

on_both_sides("atlases", (run) => {
  const read = (files, path = "/a.json") =>
    run(files, ({ fs, read_atlas, input }) => read_atlas(fs, input), path);

  test("a rotated and trimmed frame is drawn as its sprite was", async () => {
    const hero = {
      ...frame(1, 0, 3, 2),
      rotated: true,
      trimmed: true,
      spriteSourceSize: { x: 1, y: 2, w: 3, h: 2 },
      sourceSize: { w: 5, h: 4 },
      anchor: { x: 0.5, y: 1 },
    };
    const files = { "/a.png": png(["kcr", "kmg", "kyb"]), "/a.json": sheet("a.png", { hero }) };
    const result = await run(files, async ({ fs, read_atlas, draw_frame, paint }) => {
      const { hero } = (await read_atlas(fs, "/a.json")).frames;
      const twice = (context) => [0, 5].forEach((x) => draw_frame(context, hero, x, 0));
      return {
        hero,
        drawn: paint(10, 4, twice),
        wide: paint(10, 4, (context) => draw_frame(context, hero, 0, 0, 10, 4)),
      };
    });
    expect(result.hero).toMatchObject({ x: 1, width: 2, height: 3, u1: 1, pivot: { x: 0.5, y: 1 } });
    expect(result.drawn).toEqual(["..........", "..........", ".rgb..rgb.", ".cmy..cmy."]);
    expect(result.wide.slice(2)).toEqual(["..rrggbb..", "..ccmmyy.."]);
  });

  test("both kinds of multipack give all their pages", async () => {
    const images = { "/0.png": png(["r"]), "/more/1.png": png(["gb"]) };
    const related = await read({
      ...images,
      "/a.json": {
        ...sheet("0.png", undefined, { related_multi_packs: ["more\\b.json", "a.json"] }),
        animations: { go: ["b", "a"] },
      },
      "/more/b.json": sheet("1.png", { b: frame(1) }, { related_multi_packs: ["../a.json"], scale: "0.5" }),
    });
    const textures = [
      { image: "0.png", frames: [{ filename: "a", ...frame(0) }] },
      { image: "more/1.png", scale: 0.5, frames: [{ filename: "b", ...frame(1) }] },
    ];
    const listed = await read({ ...images, "/a.json": { textures } });
    expect(related.pages[1]).toEqual({ image: "2x1", image_path: "/more/1.png", scale: 0.5 });
    expect(related.animations.go.frames).toMatchObject([
      { name: "b", page: 1, u0: 0.5 },
      { name: "a", page: 0 },
    ]);
    expect({ ...related, animations: {} }).toEqual(listed);
  });

  test("Aseprite tags play in their direction, for their durations", async () => {
    const frames = Object.fromEntries(
      [..."abcd"].map((name, x) => [name, { ...frame(x), duration: 10 * (x + 1) }]),
    );
    const frameTags = ["forward", "reverse", "pingpong", "pingpong_reverse"].map((name) => ({
      name,
      direction: name,
      from: 0,
      to: 3,
    }));
    frameTags.push({ name: "one", direction: "pingpong", from: 2, to: 2, repeat: "3" });
    const slices = [
      { name: "hit", keys: [{ frame: 1, bounds: { x: 1, y: 0, w: 2, h: 1 }, pivot: { x: 1, y: 0 } }] },
    ];
    const files = { "/a.png": png(["rgby"]), "/a.json": sheet("a.png", frames, { frameTags, slices }) };
    const { atlas, shown } = await run(files, async ({ fs, read_atlas, frame_at }) => {
      const atlas = await read_atlas(fs, "/a.json");
      return {
        atlas,
        shown: [0, 9, 10, 99, 100, -1].map((time) => frame_at(atlas.animations.forward.frames, time).name),
      };
    });
    const orders = Object.values(atlas.animations).map(({ frames }) =>
      frames.map(({ name }) => name).join(""),
    );
    expect(orders).toEqual(["abcd", "dcba", "abcdcb", "dcbabc", "c"]);
    expect(shown.join("")).toBe("aabdad");
    expect(atlas.animations.one.repeat).toBe(3);
    expect(atlas.slices.hit).toEqual([
      { frame: 1, bounds: { x: 1, y: 0, width: 2, height: 1 }, pivot: { x: 1, y: 0 } },
    ]);
  });

  test("a reference finds the very file that it names", async () => {
    const names = [
      "a b.png",
      "a%20b.png",
      "100%.png",
      "a#1?.png",
      "..\\up.png",
      "/up.png",
      "c%20d.png?v=2",
      "C:\\art\\100%.png",
    ];
    const embedded = `data:image/png;base64,${png(["k"]).toString("base64")}`;
    const atlas = { textures: [...names, embedded].map((image) => ({ image, frames: [] })) };
    const files = {
      "/x%20y/a.json": atlas,
      "/x y/a.json": {},
      "/x y/a b.png": png(["w"]),
      "/x%20y/a b.png": png(["r"]),
      "/x%20y/a%20b.png": png(["g"]),
      "/x%20y/100%.png": png(["b"]),
      "/x%20y/a#1?.png": png(["c"]),
      "/up.png": png(["m"]),
      "/x%20y/c d.png": png(["y"]),
    };
    const colours = await run(files, async ({ fs, read_atlas, look }) =>
      (await read_atlas(fs.at("/x%2520y"), "a.json")).pages.map(({ image }) => look(image)).join(""),
    );
    expect(colours).toBe("rgbcmmybk");
  });

  test("a frame may have any name", async () => {
    const json = `{ "frames": { "__proto__": ${JSON.stringify(frame(0))} }, "meta": { "image": "a.png" } }`;
    expect(Object.keys((await read({ "/a.png": png(["r"]), "/a.json": json })).frames)).toEqual([
      "__proto__",
    ]);
  });

  test.each([
    ["null", /^corrupt: "\/b.json" .*"frames" is missing/],
    ["{", /^corrupt: "\/b.json" is not valid JSON/],
    [sheet("A.png"), /^not-found: "\/A.png" .*Did you mean.*"meta.image" of "\/b.json"/],
    [sheet("a.json"), /^corrupt: "\/a.json" is not an image.*"meta.image" of "\/b.json"/],
    [sheet("a.png", { b: frame("left") }), /^corrupt: .*"frames.b.frame.x" is "left"/],
    [sheet("a.png", { b: frame(1) }), /^corrupt: .*"frames.b.frame" .*not inside its 1 × 1 image/],
    [sheet("a.png", undefined, { frameTags: [{ name: "t", from: 0, to: 1e9 }] }), /"meta.frameTags\[0\].to"/],
    [{ ...sheet("a.png"), animations: { go: ["z"] } }, /"animations.go\[0\]" is "z"/],
  ])("a fault names its file, field and referrer: %#", async (bad, message) => {
    const files = {
      "/a.png": png(["r"]),
      "/a.json": sheet("a.png", {}, { related_multi_packs: ["b.json"] }),
      "/b.json": bad,
    };
    const error = await run(files, ({ fs, read_atlas, failure }) => failure(read_atlas(fs, "/a.json")));
    expect(error).toMatch(message);
    expect(error).toMatch(/It is named by "meta.related_multi_packs\[0\]" of "\/a.json".$/);
  });
});
