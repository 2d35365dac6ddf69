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
