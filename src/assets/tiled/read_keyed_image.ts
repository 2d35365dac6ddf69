import { spend } from "../files/asset_file.js";
import type { Field } from "../files/field.js";
import { pixels_of } from "../images/canvas.js";
import { linked_image, type LinkedImage } from "../images/linked_image.js";

/** The image of a tileset, tile or layer, if it has one, with its `transparentcolor` made transparent. */
export async function read_keyed_image(owner: Field): Promise<LinkedImage | undefined> {
  if (!owner.at("image").text("")) return undefined;
  const linked = await linked_image(owner.at("image"));
  const colour = owner.at("transparentcolor");
  if (!colour.text("")) return linked;
  if (!/^#?([\da-f]{2}){3,4}$/i.test(colour.text())) throw colour.expected("a colour such as #ff00ff");
  spend(owner.file, "pixels", linked.image.width * linked.image.height, `the field "${colour.name}"`);
  const key = parseInt(colour.text().slice(-6), 16);
  const pixels = pixels_of(linked.image);
  const { data } = pixels;
  for (let at = 0; at < data.length; at += 4) {
    if (((data[at] << 16) | (data[at + 1] << 8) | data[at + 2]) === key) data[at + 3] = 0;
  }
  return { ...linked, image: await createImageBitmap(pixels) };
}
