// Most of the web cannot wait for a file. So its code is written as if every file were at hand, and throws
// `Pending` when one is not; whoever can wait, does, and runs it again.

export class Pending {
  constructor(readonly ready: Promise<unknown>) {}
}

let patient = false;

/** Whether the caller would rather wait than have a large file read synchronously. */
export function is_patient(): boolean {
  return patient;
}

/** The result of `work`, or what to wait for before trying again. */
export function attempt<T>(work: () => T, can_wait = patient): T | Pending {
  const before = patient;
  patient = can_wait;
  try {
    return work();
  } catch (error) {
    if (error instanceof Pending) return error;
    throw error;
  } finally {
    patient = before;
  }
}

export async function when_ready<T>(work: () => T): Promise<T> {
  for (;;) {
    const result = attempt(work, true);
    if (!(result instanceof Pending)) return result;
    await result.ready;
  }
}

/** As `map`, but goes on past a pending item, so that all the files are fetched together. */
export function map_together<Item, T>(items: readonly Item[], work: (item: Item) => T): T[] {
  const results = items.map((item) => attempt(() => work(item)));
  const pending = results.filter((result) => result instanceof Pending);
  if (pending.length) throw new Pending(Promise.all(pending.map(({ ready }) => ready)));
  return results as T[];
}

export function replace_together(
  text: string,
  pattern: RegExp,
  work: (match: RegExpExecArray) => string,
): string {
  const replacements = map_together([...text.matchAll(pattern)], work);
  let next = 0;
  return text.replace(pattern, () => replacements[next++]);
}
