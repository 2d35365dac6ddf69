// The same game runs in Kate and in cart-fs. It reports its first file, idles, and then times its reads.
(async () => {
  const { cart_fs } = KateAPI;
  const times = {};
  const paths = (first) =>
    Array.from({ length: 1000 }, (_, i) => `/data/${String(i * 5 + first).padStart(5, "0")}.bin`);
  const [in_turn, at_once, urls] = [1, 2, 3].map(paths);
  const check = ({ bytes }, size = 4096) => {
    if (bytes.length !== size) throw new Error("A file has the wrong size");
  };
  async function time(name, work) {
    await new Promise((resolve) => setTimeout(resolve, 1500));
    const start = performance.now();
    await work();
    times[name] = performance.now() - start;
  }

  check(await cart_fs.read_file("/data/02500.bin"));
  top.postMessage({ first_file: true }, "*");
  await time("in_turn", async () => {
    for (const path of in_turn) check(await cart_fs.read_file(path));
  });
  await time("at_once", async () => {
    for (const file of await Promise.all(at_once.map((path) => cart_fs.read_file(path)))) check(file);
  });
  await time("urls", async () => {
    for (const path of urls) await cart_fs.get_file_url(path);
  });
  await time("large_url", () => cart_fs.get_file_url("/large.bin"));
  await time("large_read", async () => check(await cart_fs.read_file("/large.bin"), 2 ** 26));
  const bare = await KateAPI.bare_blob?.();
  if (bare) await time("bare_read", () => bare.slice(1, 1 + 2 ** 26).arrayBuffer());
  top.postMessage({ times }, "*");
})().catch((error) => top.postMessage({ error: String(error) }, "*"));
