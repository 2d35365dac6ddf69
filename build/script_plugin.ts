import { build, type Plugin, type Rolldown } from "vite";

const SUFFIX = "?script";

/** A module, with all that it imports, as one minified classic script. Its exports are left in `exported`. */
export async function bundle_script(entry: string): Promise<string> {
  const [{ output }] = (await build({
    configFile: false,
    logLevel: "error",
    plugins: [script_plugin()],
    build: {
      write: false,
      target: "es2022",
      lib: { entry, formats: ["iife"], name: "exported" },
      rolldownOptions: { output: { strict: true } },
    },
  })) as Rolldown.RolldownOutput[];
  // The text may be put between script tags.
  return output[0].code.replace(/<(?=!--|\/?script)/gi, "\\x3c");
}

/** `import code from "./x.ts?script"` gives that module's `bundle_script` as a string. */
export function script_plugin(): Plugin {
  return {
    name: "script",
    enforce: "pre",
    async load(id) {
      if (!id.endsWith(SUFFIX)) return;
      return `export default ${JSON.stringify(await bundle_script(id.slice(0, -SUFFIX.length)))};`;
    },
  };
}
