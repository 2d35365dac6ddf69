import type { Context2D } from "../images/canvas.js";
import type { Point, Size } from "../images/slice.js";
import type { BitmapFont, Glyph } from "./read_bitmap_font.js";

/** How to lay out a string. */
export interface TextStyle {
  /** How lines lie within the width of the longest. Default `"left"`. */
  align?: "left" | "center" | "right";
}

/** A string's size, and where the top left corner of each glyph goes. */
export interface TextLayout extends Size {
  glyphs: (Point & { glyph: Glyph })[];
}

function lay_out_line(
  { chars, line_height }: BitmapFont,
  line: string,
  row: number,
): Omit<TextLayout, "height"> {
  const glyphs: TextLayout["glyphs"] = [];
  let width = 0;
  for (const character of line) {
    const stand_in = /\s/.test(character) ? chars[32] : (chars[-1] ?? chars[0xfffd] ?? chars[63]);
    const glyph = chars[character.codePointAt(0)!] ?? stand_in;
    if (!glyph) continue;
    width += glyphs.at(-1)?.glyph.kerning[glyph.id] ?? 0;
    glyphs.push({ glyph, x: width + glyph.xoffset, y: row * line_height + glyph.yoffset });
    width += glyph.xadvance;
  }
  return { width, glyphs };
}

/** Lays out a string, with kerning and line breaks. `width` is the advance of its longest line. */
export function measure_text(font: BitmapFont, text: string, { align = "left" }: TextStyle = {}): TextLayout {
  const lines = text.split(/\r\n?|\n/).map((line, row) => lay_out_line(font, line, row));
  const width = lines.reduce((widest, line) => Math.max(widest, line.width), 0);
  const share = { left: 0, center: 0.5, right: 1 }[align];
  for (const line of lines) {
    for (const placed of line.glyphs) placed.x += Math.floor((width - line.width) * share);
  }
  return { width, height: lines.length * font.line_height, glyphs: lines.flatMap((line) => line.glyphs) };
}

/** Draws a string with the top left corner of its box at (x, y). */
export function draw_text(
  context: Context2D,
  font: BitmapFont,
  text: string,
  x = 0,
  y = 0,
  style?: TextStyle,
): void {
  for (const { glyph, x: left, y: top } of measure_text(font, text, style).glyphs) {
    const { image, width, height } = glyph;
    if (width && height)
      context.drawImage(image, glyph.x, glyph.y, width, height, x + left, y + top, width, height);
  }
}
