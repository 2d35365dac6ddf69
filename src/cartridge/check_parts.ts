import { CartError } from "../fs/errors.js";
import { stored_size } from "../formats/contents.js";
import type { Entry } from "../reading/entry.js";
import { SMALL_FILE, type Reader } from "../reading/reader.js";

export const PARTS_ADVICE = "Check that every part is there, in order, and from the same build.";

/** Says that a fault in a split cartridge may be one of its parts'. */
export function blame_parts(cause: unknown, what: string): unknown {
  if (!(cause instanceof CartError) || !["corrupt", "integrity", "unknown-format"].includes(cause.code))
    return cause;
  return new CartError("corrupt", `${what}. ${PARTS_ADVICE}`, { cause });
}

/**
 * Parts are plain slices, so only their content shows whether they belong: this reads the first small file
 * of each. A part that holds none is found out when its large file is read.
 */
export async function check_parts(
  sizes: readonly number[],
  entries: readonly Entry[],
  reader: Reader,
): Promise<void> {
  const samples = entries.filter((entry) => entry.size && entry.size <= SMALL_FILE && !entry.unsupported);
  let end = 0;
  const checks = sizes.map(async (size, index) => {
    const [from, to] = [end, (end += size)];
    const sample = samples.find((entry) => entry.offset >= from && entry.offset + stored_size(entry) <= to);
    try {
      if (sample) await reader.verify(sample);
    } catch (error) {
      throw blame_parts(error, `Part ${index + 1} of ${sizes.length} does not hold what the index says`);
    }
  });
  await Promise.all(checks);
}
