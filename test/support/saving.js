/** Put in front of a game's code: promises for IndexedDB, and its database of saves in `db`. */
export const WITH_DATABASE = `
  const result = (request) => new Promise((resolve, reject) => { request.onsuccess = () => resolve(request.result); request.onerror = () => reject(request.error) });
  const completion = (transaction) => new Promise((resolve, reject) => { transaction.oncomplete = () => resolve("stored"); transaction.onabort = () => reject(transaction.error) });
  const opening = indexedDB.open("saves", 2);
  opening.onupgradeneeded = () => {
    opening.result.createObjectStore("slots");
    opening.result.createObjectStore("log", { keyPath: "id", autoIncrement: true }).createIndex("by_level", "level");
  };
  const db = await result(opening);
  const write = (name, act) => { const transaction = db.transaction(name, "readwrite"); act(transaction.objectStore(name)); return completion(transaction) };
  const store = (name) => db.transaction(name).objectStore(name);`;

/** Saves one of everything. */
export const SAVE_ALL = `${WITH_DATABASE}
  const value = { when: new Date(5), map: new Map([[1, new Set(["a"])]]), big: 7n, floats: new Float32Array([0, 1.5]).subarray(1), half: "\\ud800", none: undefined,
    file: new File(["hi"], "a.txt", { type: "text/plain" }), odd: JSON.parse('{"__proto__":1}') };
  value.self = value;
  await write("slots", (slots) => { slots.put(value, ["a", new Date(1)]); slots.put(1, 1); slots.put(2, "1"); slots.put(3, new Uint8Array([1])); slots.put(4, "gone") });
  await write("slots", (slots) => slots.delete("gone"));
  await write("log", (log) => { log.add({ level: 2 }); log.add({ level: 1 }); log.add({ level: 9 }); log.delete(3) });
  localStorage.name = "Nina \\udc00"; document.cookie = "seen=yes"; sessionStorage.brief = "1";`;

export const LOAD_ALL = `${WITH_DATABASE}
  const value = await result(store("slots").get(["a", new Date(1)]));
  await write("log", (log) => log.add({ level: 3 }));
  return [+value.when, [...value.map.get(1)], typeof value.big, [...value.floats], value.half === "\\ud800", "none" in value, value.file.name, await value.file.text(),
    Object.keys(value.odd), value.self === value, (await result(store("slots").getAll())).slice(0, 3), await result(store("slots").count()),
    await result(store("log").index("by_level").getAllKeys()), localStorage.name === "Nina \\udc00", document.cookie, sessionStorage.length]`;

export const ALL_LOADED = [
  5,
  ["a"],
  "bigint",
  [1.5],
  true,
  true,
  "a.txt",
  "hi",
  ["__proto__"],
  true,
  [1, 2, 3],
  4,
  [2, 1, 4],
  true,
  "seen=yes",
  0,
];

/** Defines `values`, one of each cloneable kind by name, and `show`, which spells out all that a clone keeps. */
export const WITH_VALUES = `
  const buffer = new Uint8Array(32).map((_, i) => i).buffer, growing = new ArrayBuffer(8, { maxByteLength: 16 });
  const shared = { n: 1 }, cycle = JSON.parse('{"__proto__":{"a":1}}'), ring = new Map(), transfer = new DataTransfer();
  cycle.self = cycle; ring.set(ring, new Set([ring])); transfer.items.add(new File(["f"], "f.txt", { lastModified: 7 }));
  const values = {
    primitives: [undefined, null, true, 0, -0, NaN, Infinity, -Infinity, 1e-7, -(2n ** 70n), "", "\\ufeffa\\udc00"],
    boxed: [new String("a\\ud800"), new Number(-0), new Boolean(false), Object(5n)],
    arrays: [[1, , 3, ,], Object.assign([1], { level: 2 }), Object.assign([, 1], { x: 0 }), Object.assign([], { 1000000: 1 }), [[]]],
    keys: [{ "\\ud800": 1, "": 2, toJSON: 3, constructor: 4, then: 5, 10: 6 }, cycle],
    references: [shared, shared, ring],
    builtins: [/a\\/"/giu, new Date(NaN), new Date(-5), new Map([[NaN, undefined], [[1], [2]]])],
    views: [buffer, new DataView(buffer, 1, 3), ...[Int8Array, Uint8Array, Uint8ClampedArray, Int16Array, Uint16Array, Int32Array, Uint32Array,
      Float16Array, Float32Array, Float64Array, BigInt64Array, BigUint64Array].map((View) => new View(buffer, 8, 2))],
    resizable: [growing, new Uint8Array(growing), new Uint8Array(growing, 0, 8), new DataView(growing, 8), new Uint16Array(growing, 8, 0)],
    errors: [new RangeError("far", { cause: shared }), new Error(), new DOMException("gone", "NotFoundError")],
    blobs: [new Blob(["a"], { type: "a/b" }), new Blob([]), new File(["b"], "b", { lastModified: 3 }), transfer.files],
    pictures: [new ImageData(new Uint8ClampedArray([1, 2, 3, 4, 5, 6, 7, 8]), 1)],
    geometry: [new DOMPoint(1, NaN), new DOMPointReadOnly(1, 2, 3, 4), new DOMRect(1, 2, -3, 4), new DOMRectReadOnly(), DOMQuad.fromRect({ width: 2, height: 3 }),
      new DOMMatrix([1, 2, 3, 4, 5, 6]), new DOMMatrixReadOnly(new DOMMatrix().toFloat64Array())],
  };
  async function show(value, seen = new Map()) {
    if (Object(value) !== value) return typeof value + (Object.is(value, -0) ? "-0" : JSON.stringify(String(value)));
    if (seen.has(value)) return "#" + seen.get(value);
    seen.set(value, seen.size);
    const inner = Object.entries(value).flat();
    for (const name of ["length", "size", "type", "name", "message", "cause", "lastModified", "source", "flags", "buffer", "byteOffset", "byteLength", "maxByteLength", "data", "width"])
      if (name in value) inner.push(name, value[name]);
    if (value.valueOf() !== value) inner.push(value.valueOf());
    if (value instanceof Map || value instanceof Set) inner.push(...value);
    if (value instanceof Blob) inner.push(await value.text());
    if (value instanceof ArrayBuffer) inner.push(new Uint8Array(value).join());
    if (value.resizable === true) value.resize(12);
    if (typeof value.toJSON === "function") inner.push(JSON.stringify(value));
    let text = Object.getPrototypeOf(value).constructor.name + "(";
    for (const item of inner) text += (await show(item, seen)) + " ";
    return text + ")";
  }`;

/** Promises for the private file system, whose root is in `root`. */
export const WITH_FILES = `
  const root = await navigator.storage.getDirectory();
  const save = async (folder, name, data) => { const file = await folder.getFileHandle(name, { create: true }), stream = await file.createWritable(); await stream.write(data); await stream.close(); return file };
  const text_of = async (file) => (await file.getFile()).text();
  const names_in = async (folder) => (await Array.fromAsync(folder.keys())).sort();`;
