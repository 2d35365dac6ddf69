import { read_bytes } from "../files/asset_file.js";
import { decode_base64 } from "../files/base64.js";
import type { Field } from "../files/field.js";
import { decode_image } from "./read_image.js";

/** An image that another file names. `image_path` is undefined when it is embedded in that file. */
export interface LinkedImage {
  image: ImageBitmap;
  image_path: string | undefined;
}

/** The image that a field names or holds. One call decodes each file once. */
export async function linked_image(field: Field): Promise<LinkedImage> {
  const embedded = /^data:[^,]*;base64,/.exec(field.text());
  if (embedded) {
    const bytes = decode_base64(field, field.text().slice(embedded[0].length));
    const file = { ...field.file, path: "data:", referrer: { file: field.file, field: field.name } };
    return { image: await decode_image(file, bytes), image_path: undefined };
  }
  const file = field.reference();
  const { images } = file.load;
  let image = images.get(file.path);
  if (!image) {
    image = read_bytes(file).then((bytes) => decode_image(file, bytes));
    images.set(file.path, image);
    image.catch(() => images.delete(file.path));
  }
  return { image: await image, image_path: file.path };
}
