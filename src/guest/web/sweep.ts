// Redirects the URLs of elements that are in a document already.
import { redirect_element, set_css } from "./attributes.js";
import { URL_ATTRIBUTES } from "./redirect_attribute.js";

export const NAMES = [...new Set(Object.values(URL_ATTRIBUTES).flat() as string[])];
const CANDIDATES = `${Object.keys(URL_ATTRIBUTES).join()},feImage,base,style,[style*="url(" i],[style*="image-set(" i]`;

function redirect_style(style: Element): void {
  const read = (): string => style.textContent ?? "";
  set_css(read(), read, (css) => (style.textContent = css));
}

export function sweep(root: unknown): void {
  if (!(root instanceof Element || root instanceof DocumentFragment) || root.ownerDocument !== document)
    return;
  const elements = root.firstElementChild ? [...root.querySelectorAll(CANDIDATES)] : [];
  for (const element of root instanceof Element && root.matches(CANDIDATES)
    ? [root, ...elements]
    : elements) {
    if (element.localName === "style") redirect_style(element);
    else redirect_element(element);
  }
}

export function observe(root: Node): void {
  const observer = new MutationObserver((records) => {
    for (const { type, target, addedNodes } of records) {
      const style = [target, target.parentNode].find((node) => node?.nodeName.toLowerCase() === "style");
      if (style) redirect_style(style as Element);
      else if (type === "attributes") redirect_element(target as Element);
      else addedNodes.forEach(sweep);
    }
  });
  observer.observe(root, { subtree: true, childList: true, characterData: true, attributeFilter: NAMES });
}

let is_watching = false;

/** Catches what got past every patch, such as nodes from `DOMParser` or a template. */
export function watch_document(): void {
  if (!is_watching) observe(document);
  is_watching = true;
}
