import mime from "mime/lite";

// What games ship and `mime/lite` lacks, or names in a way that browsers do not take.
const CORRECTIONS: Record<string, string> = {
  aac: "audio/aac",
  avi: "video/x-msvideo",
  cjs: "text/javascript",
  cur: "image/x-icon",
  flac: "audio/flac",
  ico: "image/x-icon",
  m4v: "video/mp4",
  mkv: "video/x-matroska",
  tga: "image/x-tga",
  weba: "audio/webm",
};

/** A file's type, from its extension. */
export function mime_of(path: string): string {
  const extension = /\.([^./]+)$/.exec(path)?.[1].toLowerCase() ?? "";
  if (Object.hasOwn(CORRECTIONS, extension)) return CORRECTIONS[extension];
  return mime.getType(extension) ?? "application/octet-stream";
}
