import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build, type Plugin, type Rolldown } from "vite";
import { make_assets } from "./art/make_assets.js";

const PAGE = fileURLToPath(new URL("index.html", import.meta.url));

const assets_plugin: Plugin = {
  name: "game-assets",
  buildStart() {
    this.addWatchFile(PAGE);
  },
  generateBundle() {
    for (const [fileName, source] of Object.entries({ "index.html": readFileSync(PAGE), ...make_assets() }))
      this.emitFile({ type: "asset", fileName, source });
  },
};

/** Compiles the game and draws its assets into `dist`, the folder that `kate.json` packs. */
export function build_game(): Plugin {
  let watcher: Rolldown.RolldownWatcher | undefined;
  return {
    name: "build-game",
    async config(_, { command, isPreview }) {
      if (isPreview) return;
      const result = await build({
        configFile: false,
        root: fileURLToPath(new URL(".", import.meta.url)),
        logLevel: "warn",
        plugins: [assets_plugin],
        build: {
          target: "es2022",
          // Kate runs no ES modules.
          lib: { entry: "code/main.ts", formats: ["iife"], name: "wick", fileName: () => "game.js" },
          emptyOutDir: command === "build",
          watch: command === "serve" ? {} : null,
        },
      });
      if (!("on" in result)) return;
      watcher = result;
      await new Promise<void>((resolve) =>
        result.on("event", ({ code }) => void (code === "END" && resolve())),
      );
    },
    closeBundle: () => watcher?.close(),
  };
}
