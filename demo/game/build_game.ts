import { fileURLToPath } from "node:url";
import { build, type Plugin, type Rolldown } from "vite";
import { make_assets } from "./art/make_assets.js";

const assets_plugin: Plugin = {
  name: "game-assets",
  generateBundle() {
    for (const [fileName, source] of Object.entries(make_assets()))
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
          modulePreload: false,
          emptyOutDir: command === "build",
          watch: command === "serve" ? {} : null,
          rolldownOptions: { output: { entryFileNames: "game.js", chunkFileNames: "chunks/[name].js" } },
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
