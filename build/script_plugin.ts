import { build, type Plugin, type Rolldown } from "vite";

const SUFFIX = "?script";

/**
 * `import code from "./x.ts?script"` gives that module, with all that it imports, as one minified
 * classic script in a string. Its exports are left in a variable named `exported`.
 */
export function script_plugin(): Plugin {
  return {
    name: "script",
    enforce: "pre",
    async load(id) {
      if (!id.endsWith(SUFFIX)) return;
      const [{ output }] = (await build({
        configFile: false,
        logLevel: "error",
        plugins: [script_plugin()],
        build: {
          write: false,
          target: "es2022",
          lib: { entry: id.slice(0, -SUFFIX.length), formats: ["iife"], name: "exported" },
          rolldownOptions: { output: { strict: true } },
        },
      })) as Rolldown.RolldownOutput[];
      // The string may be put between script tags.
      const code = output[0].code.replace(/<(?=!--|\/?script)/gi, "\\x3c");
      return `export default ${JSON.stringify(code)};`;
    },
  };
}
