// An image or a sound whose file has yet to arrive behaves as one that is loading.
import { ORIGIN } from "../../bridge/frame_page.js";
import { get_attribute } from "../linking/dom.js";
import { arrivals } from "../linking/elements.js";
import { patch_accessor, patch_method } from "../patch.js";
import type { Realm } from "../realm.js";
import { parse_url } from "../server/urls.js";

const arrival_of = (element: Element): Promise<void> | undefined =>
  [element, ...element.children].map((each) => arrivals.get(each)).find(Boolean);

/** The URL that the game gave for the source that the browser chose. */
function own_source(element: Element, current: string): string {
  if (!current.startsWith("blob:")) return current;
  const family = [
    element,
    ...(element.parentElement?.localName === "picture" ? element.parentElement : element).children,
  ];
  const is_current = (each: Element): boolean => get_attribute(each, "src") === current;
  const path = /#(\/.*)/.exec(current)?.[1];
  return (
    (family.find(is_current) as HTMLImageElement | undefined)?.src ??
    (path && parse_url(path, ORIGIN)?.href) ??
    current
  );
}

export function install_media({ scope }: Realm): void {
  const { DOMException, HTMLImageElement, HTMLMediaElement } = scope;
  const pauses = new WeakSet<HTMLMediaElement>();
  patch_accessor<Element, boolean>(HTMLImageElement.prototype, "complete", {
    get: (image, complete) => complete && !arrivals.has(image),
  });
  patch_method(HTMLImageElement.prototype, "decode", function (this: Element, native) {
    return arrival_of(this)?.then(() => native()) ?? native();
  });
  patch_method(HTMLMediaElement.prototype, "play", function (this: HTMLMediaElement, native) {
    pauses.delete(this);
    const playing = arrival_of(this)?.then(() => {
      if (pauses.has(this))
        throw new DOMException("The play() request was interrupted by pause().", "AbortError");
      return this.play();
    });
    return playing ?? native();
  });
  patch_method(HTMLMediaElement.prototype, "pause", function (this: HTMLMediaElement, native) {
    pauses.add(this);
    native();
  });
  for (const { prototype } of [HTMLImageElement, HTMLMediaElement])
    patch_accessor(prototype, "currentSrc", { get: own_source });
}
