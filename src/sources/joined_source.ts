import { join_bytes } from "./chunks.js";
import type { OwnSource } from "./source.js";

/** The parts of a split file, as one source. */
export function joined_source(parts: readonly OwnSource[]): OwnSource {
  const blobs = parts.flatMap((part) => part.blob ?? []);
  return {
    size: parts.reduce((sum, part) => sum + part.size, 0),
    blob: blobs.length === parts.length ? new Blob(blobs) : undefined,
    unstable: parts.some((part) => part.unstable),
    async read(offset, length) {
      const pieces = [];
      let start = 0;
      for (const part of parts) {
        const from = Math.max(offset - start, 0);
        const to = Math.min(offset + length - start, part.size);
        if (from < to) pieces.push(part.read(from, to - from));
        start += part.size;
      }
      return pieces.length === 1 ? pieces[0] : join_bytes(await Promise.all(pieces));
    },
    async doubt() {
      await Promise.all(parts.map((part) => part.doubt?.()));
    },
    opened: () => parts.forEach((part) => part.opened?.()),
    close: () => parts.forEach((part) => part.close?.()),
  };
}
