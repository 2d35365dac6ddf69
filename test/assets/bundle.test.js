import { build } from "vite";
import { expect, test } from "vitest";
import { DIST } from "./support.js";

/** Text that only one loader holds. */
const MARKS = {
  read_pixmap: "framebufferTexture2D",
  read_texture: "generateMipmap",
  read_atlas: "related_multi_packs",
  read_bitmap_font: "lineHeight",
  read_font: "FontFace",
  read_audio_clip: "decodeAudioData",
  read_audio_stream: "onloadedmetadata",
  read_tiled_map: "firstgid",
  read_ldtk: "layerInstances",
};

async function bundle(name) {
  const game = {
    resolveId: (id) => (id === "game" ? id : null),
    load: (id) =>
      id === "game"
        ? `import { ${name} } from ${JSON.stringify(`${DIST}/assets.js`)}; window.kept = ${name};`
        : null,
  };
  const { output } = await build({
    configFile: false,
    logLevel: "silent",
    plugins: [{ name: "game", ...game }],
    build: { write: false, rolldownOptions: { input: "game" } },
  });
  return output;
}

test.each(Object.keys(MARKS))("a game that imports %s gets no other loader", async (name) => {
  const [entry, ...on_demand] = await bundle(name);
  expect(Object.keys(MARKS).filter((loader) => entry.code.includes(MARKS[loader]))).toEqual([name]);
  expect(entry.code).not.toContain("invalid zstd data");
  expect(on_demand).toHaveLength(name === "read_tiled_map" ? 1 : 0);
});
