// Firefox (seen in 153) never answers a read from the middle of a Blob of over a megabyte that was made in
// memory and then sent through a MessagePort. One that lies on disk, as a response's does, reads well.
const LARGEST_SAFE = 2 ** 20;
const sendable = new WeakMap<Blob, Blob | Promise<Blob>>();

/** Spares a Blob that is known to be on disk the copy. */
export function mark_on_disk(blob: Blob): Blob {
  sendable.set(blob, blob);
  return blob;
}

/** The same bytes, in a form that the game's frame can read. */
export function sendable_blob(blob: Blob): Blob | Promise<Blob> {
  // A File that a script made is dated by its making.
  const is_picked = blob instanceof File && blob.lastModified < performance.timeOrigin;
  if (blob.size < LARGEST_SAFE || is_picked || !navigator.userAgent.includes("Firefox/")) return blob;
  const copy = sendable.get(blob) ?? new Response(blob).blob().catch(() => blob);
  sendable.set(blob, copy);
  return copy;
}
