import { element } from "./dom.js";

export interface Question {
  heading: string;
  /** A string becomes a paragraph. */
  content: (HTMLElement | string)[];
  /** The label of the button that agrees, and of any others. Escape answers `undefined`. */
  agree: string;
  others: string[];
  signal: AbortSignal;
}

/** A game chooses when it asks, so a press that was meant for the game must not count as the answer. */
const GUARD_MS = 500;

/** Covers the player, and not the page, with a question. Gives the label of the button that was pressed. */
export function ask(
  player: HTMLElement,
  { heading, content, agree, others, signal }: Question,
): Promise<string | undefined> {
  if (signal.aborted) return Promise.resolve(undefined);
  const yes = element("button", { part: "button agree", disabled: "" }, agree);
  const buttons = [...others.map((text) => element("button", { part: "button", type: "button" }, text)), yes];
  const body = element(
    "div",
    { id: "question", tabindex: "0" },
    ...content.map((each) => (typeof each === "string" ? element("p", { dir: "auto" }, each) : each)),
  );
  const form = element(
    "form",
    { part: "dialog" },
    element("strong", {}, heading),
    body,
    element("div", { class: "answers" }, ...buttons),
  );
  const dialog = element(
    "div",
    { class: "backdrop", role: "alertdialog", "aria-label": heading, "aria-describedby": "question" },
    form,
  );
  // Another question may be open already, and has to find the rest still covered when this one goes.
  const behind = [...player.querySelectorAll(":scope > :not([inert])")];
  const has_focus = !!(player.getRootNode() as ShadowRoot).activeElement;
  for (const child of behind) child.setAttribute("inert", "");
  player.append(dialog);
  // A game in a corner of the page may not take the keyboard from a visitor who is typing elsewhere.
  if (has_focus) (form.querySelector("input") ?? body).focus({ preventScroll: true });
  setTimeout(() => (yes.disabled = false), GUARD_MS);

  return new Promise((resolve) => {
    const cancel = (): void => answer(undefined);
    function answer(text: string | undefined): void {
      signal.removeEventListener("abort", cancel);
      for (const child of behind) child.removeAttribute("inert");
      dialog.remove();
      resolve(text);
    }
    signal.addEventListener("abort", cancel);
    others.forEach((text, i) => (buttons[i].onclick = () => answer(text)));
    form.onsubmit = (event) => {
      event.preventDefault();
      answer(agree);
    };
    dialog.onkeydown = (event) => {
      if (event.key !== "Escape") return;
      event.preventDefault();
      cancel();
    };
  });
}
