import { patch_constructor } from "../../web/patch.js";
import { rewrite_css } from "../../web/rewrite_css.js";
import { attempt, Pending } from "../../web/waiting.js";

export function install_fonts(): void {
  patch_constructor("FontFace", (construct, family: unknown, source: unknown, ...rest: unknown[]) => {
    const rewritten = typeof source === "string" ? attempt(() => rewrite_css(source), false) : source;
    return construct(family, rewritten instanceof Pending ? source : rewritten, ...rest);
  });
}
