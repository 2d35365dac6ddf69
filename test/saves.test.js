import { expect, test } from "vitest";
import { in_browsers } from "./support/browser.js";
import { kart_of } from "./support/kart_of.js";
import { ALL_LOADED, LOAD_ALL, SAVE_ALL, WITH_DATABASE } from "./support/saving.js";

in_browsers("saves", (context) => {
  /** Gives a page and a way to run code in a new mount of a game. */
  async function player(files) {
    const page = await context.open();
    const play = (id, code, options = {}, minor = 0) =>
      page.evaluate(
        async (url, code, options) =>
          in_game(await cart.open_cartridge(url), code, options).finally(() => game.unmount()),
        context.server.put(kart_of({ "index.html": "<!doctype html>", ...files }, { id, minor })),
        code,
        options,
      );
    return { page, play };
  }

  test("of every kind come back, after an upgrade too, and only to their own id", async () => {
    const { play } = await player();
    await play("a/all", SAVE_ALL);
    expect(await (await player()).play("a/all", LOAD_ALL, {}, 1)).toEqual(ALL_LOADED);
    expect(await play("a/al", "return [localStorage.length, await indexedDB.databases()]")).toEqual([0, []]);
  });

  test("are exported, cleared and imported under another key", async () => {
    const { page, play } = await player();
    await play("a/moved", SAVE_ALL);
    const refusal = await page.evaluate(async () => {
      const library = await cart.open_library();
      await library.import_saves("elsewhere", await library.export_saves("a/moved"));
      await library.clear_saves("a/moved");
      return library.import_saves("elsewhere", "{}").catch(({ code }) => code);
    });
    expect([refusal, await play("a/moved", "return localStorage.length")]).toEqual(["corrupt", 0]);
    expect(await play("a/moved", LOAD_ALL, { save_key: "elsewhere" })).toEqual(ALL_LOADED);
  });

  test("are neither read nor kept when persistence is off", async () => {
    const { play } = await player();
    await play("a/off", "localStorage.n = 1");
    expect(
      await play("a/off", "const { length } = localStorage; localStorage.n = 2; return length", {
        persist: false,
      }),
    ).toBe(0);
    expect(await play("a/off", "return localStorage.n")).toBe("1");
  });

  test("written just before or during unmount are kept", async () => {
    const { play } = await player();
    await play(
      "a/late",
      `${WITH_DATABASE} write("slots", (slots) => slots.put(new Blob(["late"]), 1)); onpagehide = () => (localStorage.bye = 1); localStorage.n = 1`,
    );
    const code = `${WITH_DATABASE} return [await (await result(store("slots").get(1))).text(), localStorage.n, localStorage.bye]`;
    expect(await play("a/late", code)).toEqual(["late", "1", "1"]);
  });

  test("past the quota fail as in a browser, and leave the earlier ones", async () => {
    const { play } = await player();
    const code = `${WITH_DATABASE} await write("slots", (slots) => slots.put("small", 1));
      const idb = await write("slots", (slots) => slots.put(new Uint8Array(9000), 1)).catch((error) => error.name);
      try { localStorage.big = "x".repeat(9000) } catch (error) { return [idb, error.name, await result(store("slots").get(1))] }`;
    expect(await play("a/full", code, { save_quota: 5000 })).toEqual([
      "QuotaExceededError",
      "QuotaExceededError",
      "small",
    ]);
    expect(
      await play(
        "a/full",
        `${WITH_DATABASE} return [await result(store("slots").get(1)), localStorage.length]`,
      ),
    ).toEqual(["small", 0]);
  });

  test("follow aborts, clearing, schema changes and deletion", async () => {
    const { play } = await player();
    await play(
      "a/schema",
      `${WITH_DATABASE} await write("slots", (slots) => slots.put(1, "cleared")); await write("slots", (slots) => { slots.clear(); slots.put(2, "kept") });
      await write("slots", (slots) => (slots.put(3, "kept").onsuccess = () => slots.transaction.abort())).catch(() => {}); db.close();
      const upgrade = indexedDB.open("saves", 3);
      upgrade.onupgradeneeded = () => { upgrade.result.deleteObjectStore("log"); upgrade.transaction.objectStore("slots").name = "renamed" };
      await result(upgrade); (await result(indexedDB.open("saves2"))).close(); await result(indexedDB.deleteDatabase("saves2"))`,
    );
    const code = `const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result))); const db = await done(indexedDB.open("saves"));
      return [await indexedDB.databases(), [...db.objectStoreNames], await done(db.transaction("renamed").objectStore("renamed").getAll())]`;
    expect(await play("a/schema", code)).toEqual([[{ name: "saves", version: 3 }], ["renamed"], [2]]);
  });

  test("leave out an engine's download cache", async () => {
    const { play } = await player();
    await play(
      "a/cache",
      `await new Promise((resolve) => (indexedDB.open("UnityCache").onsuccess = resolve))`,
    );
    expect(await play("a/cache", "return indexedDB.databases()")).toEqual([]);
  });

  test("work from a worker", async () => {
    const { play } = await player({
      "w.js": `(async () => { ${WITH_DATABASE} postMessage(await write("slots", (slots) => slots.put("mine", 1))) })()`,
    });
    expect(
      await play(
        "a/worker",
        `return new Promise((resolve) => (new Worker("w.js").onmessage = ({ data }) => resolve(data)))`,
      ),
    ).toBe("stored");
    expect(await play("a/worker", `${WITH_DATABASE} return result(store("slots").get(1))`)).toBe("mine");
  });

  test("that the host's disk refuses are not reported as stored", async () => {
    const { page, play } = await player();
    await play("a/disk", WITH_DATABASE);
    await page.evaluate(() => {
      IDBObjectStore.prototype.put = () => {
        throw new DOMException("Full", "QuotaExceededError");
      };
    });
    expect(
      await play(
        "a/disk",
        `${WITH_DATABASE} return write("slots", (slots) => slots.put(1, 1)).catch((error) => error.name)`,
      ),
    ).toBe("QuotaExceededError");
  });

  test("that failed to be stored once are stored later, and a failed read stops nothing", async () => {
    const { page, play } = await player();
    await page.evaluate(
      async (url) => {
        const fail_once = (name) => {
          const native = IDBObjectStore.prototype[name];
          IDBObjectStore.prototype[name] = () => {
            IDBObjectStore.prototype[name] = native;
            throw new DOMException("Gone", "UnknownError");
          };
        };
        const code = `await KateAPI.fail_once("getAllKeys"); await new Promise((resolve) => (new Worker("w.js").onmessage = resolve));
        await KateAPI.fail_once("put"); localStorage.n = 1`;
        await in_game(await cart.open_cartridge(url), code, { api: { fail_once } });
        await game.unmount();
      },
      context.server.put(
        kart_of({ "index.html": "<!doctype html>", "w.js": "postMessage(1)" }, { id: "a/retry" }),
      ),
    );
    expect(await play("a/retry", "return localStorage.n")).toBe("1");
  });

  test("that never stop do not keep a worker from starting", async () => {
    const { play } = await player({ "w.js": "postMessage('up')" });
    const code = `setInterval(() => (localStorage.n = Math.random())); return new Promise((resolve) => (new Worker("w.js").onmessage = ({ data }) => resolve(data)))`;
    expect(await play("a/busy", code)).toBe("up");
  });

  test("outlive their cartridge unless they are removed with it", async () => {
    const { page, play } = await player();
    await play("a/removed", "localStorage.n = 1");
    const remove = (options) =>
      page.evaluate(async (options) => (await cart.open_library()).remove("a/removed", options), options);
    await remove({});
    expect(await play("a/removed", "return localStorage.length")).toBe(1);
    await remove({ saves: true });
    expect(await play("a/removed", "return localStorage.length")).toBe(0);
  });
});
