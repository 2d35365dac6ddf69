// Runs in the page. Each reader takes a Blob or a URL, and gives a function that reads one file.
const PEERS = "../node_modules";

async function script(path, name) {
  const src = new URL(path, import.meta.url);
  await new Promise((onload, onerror) =>
    document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror })),
  );
  return window[name];
}

export const READERS = {
  async "cart-fs"() {
    const { open_cartridge } = await import("../../dist/index.js");
    return async (source) => {
      const cartridge = await open_cartridge(source);
      return async (path) => (await cartridge.read_file(path)).data;
    };
  },
  async unzipit() {
    const { unzip, HTTPRangeReader } = await import(`${PEERS}/unzipit/dist/unzipit.module.js`);
    return async (source) => {
      const { entries } = await unzip(source instanceof Blob ? source : new HTTPRangeReader(source));
      return (path) => entries[path].arrayBuffer();
    };
  },
  async "zip.js"() {
    const zip = await script(`${PEERS}/@zip.js/zip.js/dist/zip.min.js`, "zip");
    // Its workers only slow small files down.
    zip.configure({ useWebWorkers: false });
    return async (source) => {
      const reader = new zip.ZipReader(
        source instanceof Blob ? new zip.BlobReader(source) : new zip.HttpRangeReader(source),
      );
      const entries = new Map((await reader.getEntries()).map((entry) => [entry.filename, entry]));
      return (path) => entries.get(path).getData(new zip.Uint8ArrayWriter());
    };
  },
  async JSZip() {
    const JSZip = await script(`${PEERS}/jszip/dist/jszip.min.js`, "JSZip");
    return async (blob) => {
      const archive = await JSZip.loadAsync(blob);
      return (path) => archive.file(path).async("uint8array");
    };
  },
  async fflate() {
    const { unzipSync } = await import("../../node_modules/fflate/esm/browser.js");
    return async (blob, paths) => {
      const wanted = new Set(paths);
      const files = unzipSync(new Uint8Array(await blob.arrayBuffer()), {
        filter: ({ name }) => wanted.has(name),
      });
      return async (path) => files[path];
    };
  },
};

/** Milliseconds to open an archive and read some files at once. Loading the library and a Blob is not counted. */
export async function time_reader(name, url, as_blob, paths, size) {
  const open = await READERS[name]();
  const source = as_blob ? await (await fetch(url)).blob() : url;
  const start = performance.now();
  let [last, stall] = [start, 0];
  const tick = () => ([last, stall] = [performance.now(), Math.max(stall, performance.now() - last)]);
  setInterval(tick, 4);
  const read = await open(source, paths);
  const files = await Promise.all(paths.map(read));
  tick();
  if (files.some((file) => file.byteLength !== size)) throw new Error(`${name} gave the wrong size`);
  return { ms: last - start, "longest stall": stall };
}
