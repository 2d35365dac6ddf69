import { traced, type AssetFile } from "./asset_file.js";
import { Field } from "./field.js";

export async function read_json(file: AssetFile): Promise<Field> {
  return new Field(file, await traced(file, () => file.load.fs.read_json(file.path)));
}
