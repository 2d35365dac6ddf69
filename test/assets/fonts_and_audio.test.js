import { expect, test } from "vitest";
import { on_both_sides, png } from "./support.js";
import { box_font } from "./box_font.js";

const LINES = [
  `info face="Café size=9 One" size=-2 charset=""`,
  `common lineHeight="2" base="1"`,
  `page id="1" file="page two.png"`,
  `page id="0" file="pages\\one.png"`,
  `char id="65" x="0" y="0" width="2" height="1" xoffset="0" yoffset="0" xadvance="3" page="0"`,
  `char id="34" letter=""" x="0" y="0" width="0" height="0" xadvance="1" page="0"`,
  `char id="128512" x="0" y="0" width="1" height="1" xoffset="1" yoffset="1" xadvance="2" page="1"`,
  `char id="-1" x="1" y="0" width="1" height="1" xadvance="1" page="1"`,
  `kerning first="65" second="128512" amount="-2"`,
];
const TEXT = LINES.join("\r\n").replace(/"(-?\d+)"/g, "$1");
const XML = `<font>${LINES.map((line) => `<${line.replace("size=-2", `size='-2'`)}/>`).join("")}</font>`;
const PAGES = { "/f/pages/one.png": png(["rg"]), "/f/page two.png": png(["by"]) };

/** Two seconds at 8,000 Hz: a quarter of full level, then minus a half. */
function wav() {
  const samples = Buffer.from(new Int16Array(16_000).fill(8192).fill(-16_384, 8000).buffer);
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  const format = words(16, 0x10001, 8000, 16_000, 0x100002);
  const parts = [
    "RIFF",
    words(36 + samples.length),
    "WAVEfmt ",
    format,
    "data",
    words(samples.length),
    samples,
  ];
  return Buffer.concat(parts.map((part) => Buffer.from(part)));
}

on_both_sides("fonts and audio", (run) => {
  test.each([
    ["text", TEXT],
    ["Windows text", Buffer.from(TEXT, "latin1")],
    ["XML", XML],
  ])("a BMFont in %s is measured and drawn", async (_, content) => {
    const result = await run(
      { ...PAGES, "/f/a.fnt": content },
      async ({ fs, read_bitmap_font, measure_text, draw_text, paint }) => {
        const font = await read_bitmap_font(fs, "/f/a.fnt");
        const text = 'A😀"z\nA';
        const drawn = paint(6, 3, (context) => draw_text(context, font, text, 1, 0, { align: "right" }));
        return { font, size: measure_text(font, text), drawn };
      },
    );
    expect(result.font).toMatchObject({ face: "Café size=9 One", size: 2, line_height: 2, base: 1 });
    expect(result.size).toMatchObject({ width: 5, height: 4 });
    expect(result.drawn).toEqual([".rg..y", "...b..", "...rg."]);
  });

  test.each([
    ["BMF\x03", /^unsupported: "\/f\/a.fnt" is a binary/],
    ["hello", /^corrupt: .*"common.lineHeight" is missing/],
    ["<font><info></font>", /^corrupt: "\/f\/a.fnt" is not valid XML/],
    [TEXT.replace("page=1", "page=7"), /^corrupt: .*"char\[2\].page" is "7"/],
    [TEXT.replace("width=2", "width=3"), /^corrupt: .*"char\[0\]" .*not inside/],
    [TEXT.replace("base=1", "packed=1"), /^unsupported: .*"common.packed"/],
    [TEXT.replace("two", "2"), /^not-found: "\/f\/page 2.png" .*"page\[0\].file" of "\/f\/a.fnt"/],
  ])("a bad BMFont is refused: %#", async (content, message) => {
    const files = { ...PAGES, "/f/a.fnt": content };
    expect(
      await run(files, ({ fs, read_bitmap_font, failure }) => failure(read_bitmap_font(fs, "/f/a.fnt"))),
    ).toMatch(message);
  });

  test("a font is ready for a canvas", async () => {
    const result = await run(
      { "/8 bit.ttf": box_font(), "/bad.ttf": "text" },
      async ({ fs, read_font, failure }) => {
        const font = await read_font(fs, "/8 bit.ttf");
        const apart = await read_font(fs, "/8 bit.ttf", { family: "Apart", weight: "700", register: false });
        const context = document.createElement("canvas").getContext("2d");
        context.font = '10px "8 bit"';
        return {
          statuses: [font.status, apart.status, apart.weight, document.fonts.has(apart)],
          width: context.measureText("AA").width,
          error: await failure(read_font(fs, "/bad.ttf")),
        };
      },
    );
    expect(result).toEqual({
      statuses: ["loaded", "loaded", "700", false],
      width: expect.closeTo(40),
      error: expect.stringMatching(/^corrupt: "\/bad.ttf"/),
    });
  });

  test("a clip has its samples, and a stream seeks", async () => {
    const result = await run(
      { "/a.wav": wav(), "/bad.ogg": "text" },
      async ({ fs, read_audio_clip, read_audio_stream, failure }) => {
        const clip = await read_audio_clip(fs, "/a.wav", { context: new OfflineAudioContext(1, 1, 8000) });
        const audio = await read_audio_stream(fs, "/a.wav");
        await new Promise((onseeked) => Object.assign(audio, { onseeked, currentTime: 1.5 }));
        return {
          samples: [clip.length, clip.getChannelData(0)[100], clip.getChannelData(0)[9000]],
          durations: [(await read_audio_clip(fs, "/a.wav")).duration, audio.duration, audio.currentTime],
          errors: await Promise.all(
            [read_audio_clip, read_audio_stream].map((read) => failure(read(fs, "/bad.ogg"))),
          ),
        };
      },
    );
    expect(result).toEqual({
      samples: [16_000, 0.25, -0.5].map((value) => expect.closeTo(value)),
      durations: [2, 2, 1.5].map((value) => expect.closeTo(value)),
      errors: Array(2).fill(expect.stringMatching(/^corrupt: "\/bad.ogg"/)),
    });
  });
});
