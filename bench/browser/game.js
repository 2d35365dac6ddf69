// The same game runs in Kate and in cart-fs. It reports its first file, idles, and then times its reads.
(async () => {
  const { cart_fs } = KateAPI;
  const times = {};
  const paths = (first) =>
    Array.from({ length: 1000 }, (_, i) => `/data/${String(i * 5 + first).padStart(5, "0")}.bin`);
  const read = async (path, size) => {
    if ((await cart_fs.read_file(path)).bytes.length !== size) throw new Error(`${path} has the wrong size`);
  };
  async function time(name, work) {
    await new Promise((resolve) => setTimeout(resolve, 1500));
    const start = performance.now();
    await work();
    times[name] = performance.now() - start;
  }

  await read("/data/02500.bin", 4096);
  top.postMessage({ first_file: true }, "*");
  await time("in_turn", async () => {
    for (const path of paths(1)) await read(path, 4096);
  });
  await time("at_once", () => Promise.all(paths(2).map((path) => read(path, 4096))));
  await time("urls", async () => {
    for (const path of paths(3)) await cart_fs.get_file_url(path);
  });
  await time("large_url", () => cart_fs.get_file_url("/large.bin"));
  await time("large_read", () => read("/large.bin", 2 ** 26));
  const bare = await KateAPI.bare_blob?.();
  if (bare) await time("bare_read", () => bare.slice(1, 1 + 2 ** 26).arrayBuffer());
  top.postMessage({ times }, "*");
})().catch((error) => top.postMessage({ error: String(error) }, "*"));
