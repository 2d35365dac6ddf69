import { draw_tile, read_ldtk, type LdtkLayer, type LdtkLevel } from "cart-fs/assets";
import { box, element, note } from "../dom.js";
import { explain } from "../explain.js";
import { count_text } from "../format.js";
import { canvas_over, staged, type Preview } from "./stage.js";

function draw_layer(context: CanvasRenderingContext2D, layer: LdtkLayer): void {
  const { tiles, opacity, columns, grid_size } = layer;
  context.save();
  context.translate(layer.offset.x, layer.offset.y);
  for (const tile of tiles) {
    context.globalAlpha = opacity * tile.alpha;
    draw_tile(context, tile, tile.px.x, tile.px.y);
  }
  context.globalAlpha = opacity;
  // As in the editor, a grid shows its colours only when it has no tiles.
  if (!tiles.length)
    layer.int_grid.forEach((value, at) => {
      if (!value) return;
      context.fillStyle = layer.int_grid_values[value]?.color ?? "grey";
      context.fillRect(
        (at % columns) * grid_size,
        Math.floor(at / columns) * grid_size,
        grid_size,
        grid_size,
      );
    });
  for (const { px, pivot, width, height, tile, smart_color = "white" } of layer.entities) {
    const place = [px.x - pivot.x * width, px.y - pivot.y * height, width, height] as const;
    context.strokeStyle = smart_color;
    if (tile?.slice) draw_tile(context, tile.slice, ...place);
    else context.strokeRect(...place);
  }
  context.restore();
}

function level_view({ identifier, width, height, bg_color, background, layers }: LdtkLevel): Node[] {
  const context = canvas_over({ x: 0, y: 0, width, height }, identifier);
  context.fillStyle = bg_color ?? "transparent";
  context.fillRect(0, 0, width, height);
  if (background) {
    const { image, crop, target: to } = background;
    context.drawImage(image, crop.x, crop.y, crop.width, crop.height, to.x, to.y, to.width, to.height);
  }
  for (const layer of layers.toReversed()) if (layer.visible) draw_layer(context, layer);
  return [
    staged(context),
    note(`LDtk level, ${width} × ${height} pixels, ${count_text(layers.length, "layer")}`),
  ];
}

/** An LDtk project, one level at a time. */
export const preview_ldtk: Preview = async (fs, path, options) => {
  const { levels, read_level } = await read_ldtk(fs, path, { ...options, lazy: true });
  if (!levels.length) return [note("This LDtk project has no levels.")];
  const choice = element("select", { ariaLabel: "Level" });
  for (const { identifier, iid } of levels) choice.append(new Option(identifier, iid));
  const view = box("level");

  async function show_level(): Promise<void> {
    const { value } = choice;
    const shown = await read_level(value, options).then(level_view, (error: unknown) => [
      explain("No preview", error),
    ]);
    if (choice.value === value) view.replaceChildren(...shown);
  }
  choice.onchange = show_level;
  await show_level();
  return [choice, view];
};
