import { fileURLToPath } from "node:url";
import cart_fs from "cart-fs/vite";
import { defineConfig } from "vite";
import { build_game } from "./game/build_game.js";

export default defineConfig({
  root: fileURLToPath(new URL(".", import.meta.url)),
  base: "./",
  // A wrong address should be a 404, not this page.
  appType: "mpa",
  plugins: [build_game(), cart_fs()],
  build: { target: "es2022", rolldownOptions: { input: ["index.html", "sprites.html"] } },
});
