/** A stored name as the path of a URL. */
export function encode_path(path: string): string {
  return path.split("/").map(encodeURIComponent).join("/");
}
