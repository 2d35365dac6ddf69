import { open_host } from "./browser.js";

/** Mounts a cartridge, and gives what its game posts as `case_result`. One host page serves a whole suite. */
export async function run_case(context, bytes, options = {}) {
  context.case_page ??= await open_host(context.browser, context.server.url);
  return context.case_page.evaluate(
    async (url, options) => {
      const seen = [];
      const result = new Promise((resolve) => {
        onmessage = ({ data }) => data?.case_result && resolve(data.case_result);
        setTimeout(() => resolve(`no result: ${seen.join("; ")}`), 15_000);
      });
      const cartridge = await cart.open_cartridge(url);
      const game = await cart.mount(cartridge, document.querySelector("#screen"), {
        persist: false,
        ...options,
      });
      for (const type of ["error", "missing"])
        game.addEventListener(type, ({ message }) => seen.push(message));
      return result.finally(() => game.unmount().then(cartridge.close));
    },
    context.server.put(bytes),
    options,
  );
}
