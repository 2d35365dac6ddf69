import { expect, test } from "vitest";
import { on_both_sides, png } from "./support.js";

const svg = (size) =>
  `<?xml version="1.0"?><svg xmlns="http://www.w3.org/2000/svg" ${size}><path d="M0 0h2v2H0z" fill="red"/>
  <path d="M2 0h2v2H2z" fill="blue"/><foreignObject/></svg>`;

const FAINT = [
  [
    [200, 100, 50, 3],
    [9, 8, 7, 0],
    [1, 2, 3, 255],
  ],
];
const FILES = { "/art/a.png": png(["rgb", "cm."]), "/faint.png": png(FAINT) };

on_both_sides("images", (run) => {
  test("an image has its pixels, whatever its name", async () => {
    const files = { ...FILES, "/wrong.txt": png(["y"]) };
    const images = await run(files, async ({ fs, read_image, read_pixmap, look, letters }) => [
      look(await read_image(fs.at("/art"), "a.png")),
      letters(await read_pixmap(fs, "/art/a.png")),
      look(await read_image(fs, "/wrong.txt")),
    ]);
    expect(images).toEqual([["rgb", "cm."], ["rgb", "cm."], ["y"]]);
  });

  test("an SVG is rendered at its size, its viewBox or the size asked for", async () => {
    const files = {
      "/sized.svg": svg(`width="4" height="2"`),
      "/box.svg": svg(`width="100%" viewBox="0 0 4 2"`),
    };
    const images = await run(files, async ({ fs, read_image, look }) => [
      look(await read_image(fs, "/sized.svg")),
      look(await read_image(fs, "/box.svg")),
      look(await read_image(fs, "/box.svg", { resizeWidth: 8 })),
      look(await read_image(fs, "/sized.svg", { resizeHeight: 4 })),
    ]);
    const [small, large] = [Array(2).fill("rrbb"), Array(4).fill("rrrrbbbb")];
    expect(images).toEqual([small, small, large, large]);
  });

  test("a bad, foreign or huge image is refused, and a cancelled call rejects with its reason", async () => {
    const files = {
      ...FILES,
      "/bad.png": "text",
      "/bad.svg": "<svg <",
      "/a.tga": "text",
      "/bomb.png": png(["r"], [60_000, 60_000]),
      "/bomb.gif": Buffer.from("GIF89a\xff\xff\xff\xff", "latin1"),
      "/bomb.svg": svg(`width="30000" height="30000"`),
    };
    const errors = await run(files, ({ fs, read_image, failure }) => {
      const paths = ["bad.png", "bad.svg", "a.tga", "bomb.png", "bomb.gif", "bomb.svg", "gone.png"];
      const controller = new AbortController();
      const cancelled = read_image(fs, "/art/a.png", { signal: controller.signal });
      controller.abort(new RangeError("enough"));
      return Promise.all([...paths.map((path) => read_image(fs, path)), cancelled].map(failure));
    });
    expect(errors.map((error) => error.split(" ", 2).join(" "))).toEqual([
      'corrupt: "/bad.png"',
      'corrupt: "/bad.svg"',
      'unsupported: "/a.tga"',
      'limit: "/bomb.png"',
      'limit: "/bomb.gif"',
      'limit: "/bomb.svg"',
      'not-found: "/gone.png"',
      "RangeError: enough",
    ]);
  });

  test("the size of a JPEG or WebP is read from its header", async () => {
    const errors = await run({}, async ({ read_image, failure }) => {
      const errors = [];
      for (const [type, quality, alpha] of [
        ["jpeg", 0.5, false],
        ["webp", 0.5, false],
        ["webp", 1, false],
        ["webp", 0.5, true],
      ]) {
        const { canvas } = new OffscreenCanvas(300, 7).getContext("2d", { alpha });
        const whole = new Uint8Array(
          await (await canvas.convertToBlob({ type: `image/${type}`, quality })).arrayBuffer(),
        );
        const fs = { stat() {}, read_file: async () => ({ bytes: whole.slice(0, -8) }) };
        errors.push(await failure(read_image(fs, "a", { limits: { pixels: 2099 } })));
      }
      return errors;
    });
    expect(errors).toEqual(Array(4).fill(expect.stringMatching(/^limit: .*300 × 7/)));
  });

  test("a grid is sliced with its margin and spacing, and repacked with borders", async () => {
    const sheet = png(["kkkkkkkk", "krgbkcmy", "kyw.kbgr", "kkkkkkkk", "kggrkwww", "kbbck..."]);
    const result = await run(
      { "/a.png": sheet },
      async ({ fs, read_image, slice, slice_grid, slice_with_border, look, failure }) => {
        const image = await read_image(fs, "/a.png");
        const grid = { tile_width: 3, tile_height: 2, margin: 1, spacing: 1 };
        const packed = slice_with_border(image, grid);
        const refused = [
          () => slice(image, { x: 7, y: 0, width: 2, height: 1 }),
          () => slice_grid(image, { tile_width: 0 }),
        ];
        return {
          rows: slice_grid(image, grid),
          packed,
          pixels: look(packed.image),
          thick: look(slice_with_border(image, { ...grid, border: 2 }).image).slice(0, 3),
          errors: await Promise.all(refused.map((call) => failure(Promise.resolve().then(call)))),
        };
      },
    );
    expect(result.rows.map((row) => row.map(({ x, y }) => `${x},${y}`))).toEqual([
      ["1,1", "5,1"],
      ["1,4", "5,4"],
    ]);
    expect(result.rows[1][1]).toMatchObject({ width: 3, height: 2, u0: 5 / 8, v0: 4 / 6, u1: 1, v1: 1 });
    expect(result.pixels).toEqual([
      "rrgbbccmyy",
      "rrgbbccmyy",
      "yyw..bbgrr",
      "yyw..bbgrr",
      "gggrrwwwww",
      "gggrrwwwww",
      "bbbcc.....",
      "bbbcc.....",
    ]);
    expect(result.thick).toEqual(Array(3).fill("rrrgbbbcccmyyy"));
    expect(result.packed.rows[1][1]).toMatchObject({ image: "10x8", x: 6, y: 5, width: 3, height: 2 });
    expect(result.errors).toEqual([
      expect.stringContaining("not inside"),
      expect.stringContaining("tile_width"),
    ]);
  });

  const needs = async (kind, skip) => {
    if (!(await run({}, ({ input }) => !!new OffscreenCanvas(1, 1).getContext(input), kind)))
      skip(`no ${kind}`);
  };

  test("a pixmap keeps the colours of translucent pixels", async ({ skip }) => {
    await needs("webgl", skip);
    expect(
      await run(FILES, async ({ fs, read_pixmap }) => (await read_pixmap(fs, "/faint.png")).data),
    ).toEqual(FAINT.flat(2));
  });

  test.for(["webgl", "webgl2"])(
    "a %s texture is uploaded whatever the context's state, which stays",
    async (kind, { skip }) => {
      await needs(kind, skip);
      const result = await run(
        FILES,
        async ({ fs, read_texture, letters, failure, input }) => {
          const gl = new OffscreenCanvas(3, 2).getContext(input, { antialias: false });
          const program = gl.createProgram();
          for (const [type, source] of [
            [gl.VERTEX_SHADER, "void main() { gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 8.0; }"],
            [
              gl.FRAGMENT_SHADER,
              "uniform sampler2D t; void main() { gl_FragColor = texture2D(t, gl_FragCoord.xy / vec2(3, 2)); }",
            ],
          ]) {
            const shader = gl.createShader(type);
            gl.shaderSource(shader, source);
            gl.compileShader(shader);
            gl.attachShader(program, shader);
          }
          gl.linkProgram(program);
          gl.useProgram(program);
          gl.activeTexture(gl.TEXTURE3);
          gl.uniform1i(gl.getUniformLocation(program, "t"), 3);
          const unpack = ["UNPACK_FLIP_Y_WEBGL", "UNPACK_PREMULTIPLY_ALPHA_WEBGL", "UNPACK_ALIGNMENT"];
          if (input === "webgl2") {
            unpack.push("UNPACK_SKIP_PIXELS", "UNPACK_SKIP_ROWS", "UNPACK_ROW_LENGTH");
            gl.bindBuffer(gl.PIXEL_UNPACK_BUFFER, gl.createBuffer());
          }
          for (const name of unpack) gl.pixelStorei(gl[name], 1);
          const watched = [
            ...unpack,
            "ACTIVE_TEXTURE",
            "TEXTURE_BINDING_2D",
            "PIXEL_UNPACK_BUFFER_BINDING",
          ].filter((name) => name in gl);
          const changed = [];
          async function sample(path, options) {
            gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
            const before = watched.map((name) => gl.getParameter(gl[name]));
            const texture = await read_texture(fs, path, { gl, filter: "nearest", ...options });
            changed.push(...watched.filter((name, index) => gl.getParameter(gl[name]) !== before[index]));
            gl.bindTexture(gl.TEXTURE_2D, texture);
            gl.drawArrays(gl.POINTS, 0, 1);
            const pixels = { ...texture, data: new Uint8Array(24) };
            gl.readPixels(0, 0, 3, 2, gl.RGBA, gl.UNSIGNED_BYTE, pixels.data);
            const settings = ["TEXTURE_MIN_FILTER", "TEXTURE_WRAP_T"].map((name) =>
              gl.getTexParameter(gl.TEXTURE_2D, gl[name]),
            );
            return { rows: letters(pixels), first: pixels.data.slice(0, 4), settings };
          }
          const result = {
            plain: await sample("/art/a.png"),
            flipped: await sample("/art/a.png", { flip_y: true }),
            mipmapped: await sample("/art/a.png", { mipmaps: true, wrap: "repeat" }),
            faint: await sample("/faint.png"),
            multiplied: await sample("/faint.png", { premultiply_alpha: true }),
            changed,
            error: gl.getError(),
          };
          gl.getExtension("WEBGL_lose_context").loseContext();
          return { ...result, lost: await failure(read_texture(fs, "/faint.png", { gl })) };
        },
        kind,
      );
      const [NEAREST, NEAREST_MIPMAP_NEAREST, REPEAT, CLAMP_TO_EDGE] = [0x2600, 0x2700, 0x2901, 0x812f];
      expect(result).toMatchObject({
        plain: { rows: ["rgb", "cm."], settings: [NEAREST, CLAMP_TO_EDGE] },
        flipped: { rows: ["cm.", "rgb"] },
        mipmapped: { rows: ["rgb", "cm."], settings: [NEAREST_MIPMAP_NEAREST, REPEAT] },
        faint: { first: [200, 100, 50, 3] },
        multiplied: { first: [expect.closeTo(2.4, 0), expect.closeTo(1.2, 0), expect.closeTo(0.6, -0.3), 3] },
        changed: [],
        error: 0,
        lost: expect.stringMatching(/^closed: "\/faint.png"/),
      });
    },
  );
});
