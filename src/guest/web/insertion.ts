// Nodes that come into a document with what no setter of ours has seen: a script's text, or another document's URLs.
import { get_text, is_element, is_frame, set_text } from "../linking/dom.js";
import {
  link_handlers,
  link_inline,
  prepare_insertion,
  redirect_element,
  sweep,
} from "../linking/elements.js";
import { URL_ATTRIBUTES } from "../linking/redirect.js";
import { for_each_document } from "../listeners.js";
import { patch_method, type Native } from "../patch.js";
import { realm_of, type Realm } from "../realm.js";
import { autofocus } from "./focus.js";
import { watch_frames } from "./frames.js";
import { follow_refresh } from "./refresh.js";

const { MutationObserver } = globalThis;
const WATCHED = [...new Set([...URL_ATTRIBUTES.values()].flat())];
const INSERTERS = {
  Node: "appendChild insertBefore replaceChild",
  Element: "append prepend replaceChildren before after replaceWith insertAdjacentElement",
  CharacterData: "before after replaceWith",
  DocumentFragment: "append prepend replaceChildren",
  Document: "append prepend replaceChildren",
  Range: "insertNode",
} as const;

function insert(this: Node | Range, native: Native, ...args: unknown[]): unknown {
  const target = "startContainer" in this ? this.startContainer : this;
  const realm = target.isConnected && realm_of(target);
  if (!realm) return native(...args);
  // A script that is in the document and empty runs as soon as it has text.
  const is_empty_script = (target as Element).localName === "script" && !target.firstChild;
  const prepared = args.map((node) => {
    if (is_empty_script && typeof node === "string") return link_inline(realm, target as Element, node);
    const type = (node as Node | null)?.nodeType;
    if (is_empty_script && type === 3)
      set_text(node as Node, link_inline(realm, target as Element, get_text(node as Node)));
    else if ((type === 1 || type === 11) && !(node as Node).isConnected)
      prepare_insertion(realm, node as Node);
    return node;
  });
  return native(...prepared);
}

/** Catches what got past every patch, and starts the loads of markup that had to wait. */
function observe(realm: Realm, root: Node): void {
  const observer = new MutationObserver((records) => {
    for (const { type, target, addedNodes } of records) {
      const style = [target, target.parentNode].find(
        (node) => (node as Element | null)?.localName === "style",
      );
      if (style || type === "attributes") {
        if (!is_frame(target)) redirect_element(realm, (style ?? target) as Element);
        continue;
      }
      for (const node of addedNodes) {
        if (!is_element(node)) continue;
        sweep(node);
        if (node.localName === "meta") follow_refresh(realm);
        if (
          realm.document?.readyState !== "loading" &&
          (node.matches("[autofocus]") || (node.firstChild && node.querySelector("[autofocus]")))
        )
          autofocus(realm);
      }
    }
  });
  observer.observe(root, { subtree: true, childList: true, characterData: true, attributeFilter: WATCHED });
}

export function install_insertion(realm: Realm): void {
  const { scope } = realm;
  for (const [kind, names] of Object.entries(INSERTERS))
    for (const name of names.split(" "))
      patch_method(scope[kind as keyof typeof INSERTERS].prototype, name, insert);

  // The copy of an element that is waiting for its file has to wait too.
  for (const [owner, name] of [
    [scope.Node.prototype, "cloneNode"],
    [scope.Document.prototype, "importNode"],
    [scope.Document.prototype, "adoptNode"],
  ] as const) {
    patch_method(owner, name, function (this: Node, native, ...args: [Node]) {
      const is_foreign = name !== "cloneNode" && args[0]?.nodeType && !realm_of(args[0]);
      const node = native(...args) as Node;
      const owner = realm_of(node);
      if (owner && is_foreign) link_handlers(owner, node);
      sweep(node);
      return node;
    });
  }
  patch_method(scope.Element.prototype, "attachShadow", (native, ...args: unknown[]) => {
    const root = native(...args) as ShadowRoot;
    observe(realm, root);
    watch_frames(root);
    return root;
  });
  let observed: Document | undefined;
  for_each_document(
    realm,
    () => observed !== realm.document && observe(realm, (observed = realm.document as Document)),
  );
}
