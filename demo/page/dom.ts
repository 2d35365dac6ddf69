/** A string is always text, never markup. `false` and `undefined` are left out. */
export type Child = Node | string | false | undefined;

/** A new element. Keys of `properties` are DOM properties, not attributes. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = Object.assign(document.createElement(tag), properties);
  for (const child of children) if (child) node.append(child);
  return node;
}

/** A `div` of a class. */
export function box(className: string, ...children: Child[]): HTMLElement {
  return element("div", { className }, ...children);
}

/** A paragraph of small print. */
export function note(text: string): HTMLElement {
  return element("p", { className: "note" }, text);
}

/** A button. What its action throws ends up in a notice. */
export function button(label: string, action: () => unknown, className = ""): HTMLButtonElement {
  return element("button", { type: "button", className, onclick: async () => action() }, label);
}

/** An element of `index.html`. */
export function by_id<Type extends HTMLElement>(id: string): Type {
  return document.getElementById(id) as Type;
}

/** Opens the browser's file picker. */
export function pick_files(picked: (files: File[]) => unknown): void {
  const input = element("input", { type: "file", multiple: true });
  input.onchange = async () => input.files?.length && picked([...input.files]);
  input.click();
}
