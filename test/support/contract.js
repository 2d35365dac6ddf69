import { png } from "../fixtures/web-cases.mjs";

const pattern = (length) => Uint8Array.from({ length }, (_, i) => (i * 31 + (i >> 11) ** 2) % 251);

export const CONTRACT_FILES = {
  "/index.html": "<!doctype html><script>KateAPI</script>",
  "/sprite.png": png,
  "/icon.svg": '<svg xmlns="http://www.w3.org/2000/svg"/>',
  "/large.bin": pattern(1_500_000),
  "/data/empty.bin": "",
  "/data/level.json": '\ufeff{"name":"cave"}',
  "/data/bad.json": "{",
  "/data/deep/lines.txt": "a\r\nb\rc\n\nd\n",
  "/text/utf16.txt": Buffer.from("\ufeff表", "utf16le"),
  "/text/latin1.txt": Buffer.from("café", "latin1"),
  "/names/100%.txt": "percent",
  "/names/a%20b.txt": "escaped",
  "/names/c%20d.txt": "escaped twin",
  "/names/c d.txt": "plain twin",
  "/names/cafe\u0301.txt": "decomposed",
  "/names/why?#.txt": "no query",
};

/** Uses every member of a `CartFS` that holds the files above. It runs as it is in Node, a page, a worker and a game. */
export async function observe(fs) {
  const failure = (promise) =>
    promise.then(
      () => "no failure",
      ({ name, code, message }) => ({ name, code, message: message.replace(/ in .*?\. /, " in it. ") }),
    );
  const sum = (bytes) => bytes.reduce((total, byte, i) => (total + byte * (i + 1)) % 1_000_003, 0);
  const streamed = async (...args) =>
    new Uint8Array(await new Response(fs.read_stream(...args)).arrayBuffer());
  const seen = {};

  const file = await fs.read_file("/sprite.png");
  seen.file = {
    same: file.data === file.bytes,
    exact: file.data.buffer.byteLength === file.data.length,
    mime: file.mime,
    sum: sum(file.data),
  };
  structuredClone(file.data.buffer, { transfer: [file.data.buffer] });
  seen.after_detaching = sum((await fs.read_file("sprite.png")).data);
  const twins = await Promise.all([fs.read_file("/large.bin"), fs.read_file("/large.bin")]);
  seen.large = [
    twins[0].data.buffer !== twins[1].data.buffer,
    ...twins.map(({ data }) => [data.buffer.byteLength, sum(data)]),
  ];
  seen.many = (await Promise.all(Array.from({ length: 1500 }, () => fs.read_text("/names/100%.txt")))).every(
    (text) => text === "percent",
  );

  const [first, second] = [await fs.get_file_url("/sprite.png"), await fs.get_file_url("/sprite.png")];
  URL.revokeObjectURL(first);
  const blob = await (await fetch(second)).blob();
  seen.url = [second.slice(0, 5), blob.type, sum(new Uint8Array(await blob.arrayBuffer()))];
  seen.large_url = sum(
    new Uint8Array(await (await fetch(await fs.get_file_url("/large.bin"))).arrayBuffer()),
  );
  seen.svg_url = (await fs.get_file_url("/icon.svg")).slice(0, 5);

  seen.text = [
    await fs.read_json("/data/level.json"),
    await fs.read_lines("/data/deep/lines.txt"),
    await fs.read_text("/text/utf16.txt"),
  ];
  seen.encoded = await fs.read_text("/text/latin1.txt", { encoding: "windows-1252" });
  seen.bad_text = await Promise.all(
    [fs.read_text("/text/latin1.txt"), fs.read_json("/data/bad.json")].map(failure),
  );
  seen.streams = [
    sum(await streamed("/large.bin")),
    sum(await streamed("/large.bin", { start: 700_000, end: 1_200_000 })),
  ];
  seen.short_streams = [
    [...(await streamed("/names/100%.txt", { start: 5, end: 99 }))],
    (await streamed("/data/empty.bin")).length,
  ];

  const names = [
    "a b.txt",
    "a%20b.txt",
    "a%2520b.txt",
    "c%20d.txt",
    "c%2520d.txt",
    "caf\u00e9.txt",
    "why?#.txt",
    ".//x/../100%.txt",
  ];
  seen.names = await Promise.all(names.map((name) => fs.read_text(`/names/${name}`)));
  seen.missing = [
    await failure(fs.read_file("/Sprite.png")),
    (await failure(fs.get_file_url("/data"))).code,
    (await failure(fs.read_stream("/x").getReader().read())).code,
  ];
  seen.stat = [
    fs.exists("/../sprite.png"),
    fs.exists("/SPRITE.png"),
    fs.stat("/data/empty.bin"),
    fs.stat("/data") === undefined,
  ];
  seen.listed = (
    await Promise.all(fs.list().map(async ({ path, size }) => [size, sum((await fs.read_file(path)).data)]))
  )
    .sort()
    .join(" ");
  seen.below = fs
    .list("/data")
    .map(({ path }) => path)
    .sort();
  seen.folder = fs
    .read_dir("/data/")
    .map(({ type, name }) => `${type} ${name}`)
    .sort();
  seen.at = [
    await fs.at("data").at("deep").read_json("../level.json"),
    fs.at("/data").exists("/sprite.png"),
    fs.at("/text").list().length,
  ];

  const progress = [];
  await fs.preload(["/text/", "/sprite.png"], { on_progress: (step) => progress.push(step) });
  (await fs.read_file("/sprite.png")).data.fill(0);
  seen.preloaded = [progress.at(-1), sum((await fs.read_file("/sprite.png")).data)];
  fs.unload();
  seen.unloaded = await fs.read_text("/text/utf16.txt");
  seen.cancelled = await fs
    .preload(undefined, { signal: AbortSignal.abort("enough") })
    .catch((reason) => reason);
  return seen;
}

const sum = (content) =>
  Buffer.from(content).reduce((total, byte, i) => (total + byte * (i + 1)) % 1_000_003, 0);

/** What `observe` has to see. `naming` makes a matcher for a message that holds a text. */
export function expected(side, naming) {
  const large = CONTRACT_FILES["/large.bin"];
  return {
    file: { same: true, exact: true, mime: "image/png", sum: sum(png) },
    after_detaching: sum(png),
    large: [true, [large.length, sum(large)], [large.length, sum(large)]],
    many: true,
    url: ["blob:", "image/png", sum(png)],
    large_url: sum(large),
    svg_url: side === "game" ? "blob:" : "data:",
    text: [{ name: "cave" }, ["a", "b", "c", "", "d"], "表"],
    encoded: "café",
    bad_text: ["/text/latin1.txt", "/data/bad.json"].map((path) => ({
      name: "CartError",
      code: "corrupt",
      message: naming(path),
    })),
    streams: [sum(large), sum(large.subarray(700_000, 1_200_000))],
    short_streams: [[...Buffer.from("nt")], 0],
    names: [
      "escaped",
      "escaped",
      "escaped",
      "plain twin",
      "escaped twin",
      "decomposed",
      "no query",
      "percent",
    ],
    missing: [
      {
        name: "CartError",
        code: "not-found",
        message: '"/Sprite.png" is not in it. Did you mean "/sprite.png"? Paths are case-sensitive.',
      },
      "not-found",
      "not-found",
    ],
    stat: [true, false, { path: "/data/empty.bin", size: 0, mime: "application/octet-stream" }, true],
    listed: Object.values(CONTRACT_FILES)
      .map((content) => [Buffer.from(content).length, sum(content)])
      .sort()
      .join(" "),
    below: ["/data/bad.json", "/data/deep/lines.txt", "/data/empty.bin", "/data/level.json"],
    folder: ["directory deep", "file bad.json", "file empty.bin", "file level.json"],
    at: [{ name: "cave" }, true, 2],
    preloaded: [{ loaded: 8 + png.length, total: 8 + png.length }, sum(png)],
    unloaded: "表",
    cancelled: "enough",
  };
}
