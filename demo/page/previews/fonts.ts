import { draw_text, measure_text, read_bitmap_font, read_font } from "cart-fs/assets";
import { box, element, note } from "../dom.js";
import { count_text } from "../format.js";
import { canvas_over, staged, type Preview } from "./stage.js";

const SAMPLE = "Pack my box with\nfive dozen liquor jugs.";
const MOST_GLYPHS = 240;
const GLYPHS_A_LINE = /.{1,24}/gu;
let fonts_loaded = 0;

/** A bitmap font's characters, and any text that the visitor types. */
export const preview_bitmap_font: Preview = async (fs, path, options) => {
  const font = await read_bitmap_font(fs, path, options);
  const ids = Object.values(font.chars).map(({ id }) => id);
  const printable = ids
    .filter((id) => Number.isInteger(id) && id > 32 && id <= 0x10ffff)
    .slice(0, MOST_GLYPHS);
  const characters =
    String.fromCodePoint(...printable)
      .match(GLYPHS_A_LINE)
      ?.join("\n") ?? "";
  const field = element("input", { placeholder: "Type to try it", ariaLabel: "Text to draw", maxLength: 80 });
  const view = box("");

  function draw(): void {
    const text = field.value || characters;
    const { width, height } = measure_text(font, text);
    const margin = Math.ceil(font.line_height / 4);
    const area = { x: -margin, y: -margin, width: width + 2 * margin, height: height + 2 * margin };
    const context = canvas_over(area, text);
    draw_text(context, font, text);
    view.replaceChildren(staged(context));
  }
  field.oninput = draw;
  draw();
  return [
    view,
    note(`${font.face || "Bitmap font"}, ${font.size} px, ${count_text(ids.length, "glyph")}`),
    field,
  ];
};

/** A sample set in a TrueType, OpenType or web font. */
export const preview_font: Preview = async (fs, path, options) => {
  // A name of our own, so that a cartridge's font cannot stand in for one that the page uses.
  const family = `preview-${fonts_loaded++}`;
  const face = await read_font(fs, path, { ...options, family });
  options.signal.addEventListener("abort", () => document.fonts.delete(face));
  const sample = element("p", { className: "specimen" }, `${SAMPLE}\n0123456789`);
  sample.style.fontFamily = family;
  return [sample];
};
