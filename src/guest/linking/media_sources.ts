// A sound or a film passes over a `<source>` whose file has yet to arrive, since that has no URL.

const NETWORK_EMPTY = 0;
const NETWORK_NO_SOURCE = 3;
const { addEventListener } = EventTarget.prototype;

type IsLate = (source: Element) => boolean;

/** Keeps from the game that the browser found no URL on a source. */
export function hide_early_errors(source: Element, is_late: IsLate): void {
  addEventListener.call(
    source,
    "error",
    (event) => is_late(source) && event.stopImmediatePropagation(),
    true,
  );
}

/**
 * Has an element choose again now that `source` is here, but only once it has run out of others: loading
 * again would stop a sound that plays, and may hang WebKitGTK's page.
 */
export function offer_source(source: Element, is_late: IsLate): void {
  const media = source.parentElement as HTMLMediaElement | null;
  if (!media || !/^(audio|video)$/.test(media.localName)) return;
  // One that the game prefers will be offered in its turn.
  for (let before = source.previousElementSibling; before; before = before.previousElementSibling)
    if (is_late(before)) return;
  const offered = new AbortController();
  const load_if_idle = (): void => {
    if (offered.signal.aborted || ![NETWORK_EMPTY, NETWORK_NO_SOURCE].includes(media.networkState)) return;
    offered.abort();
    media.load();
  };
  const options = { capture: true, signal: offered.signal };
  addEventListener.call(media, "error", () => setTimeout(load_if_idle), options);
  addEventListener.call(media, "loadedmetadata", () => offered.abort(), options);
  load_if_idle();
}
