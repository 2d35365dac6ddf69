import { box, element } from "./dom.js";

/** Asks before something is lost, and gives the chosen answer, or `undefined` for none. */
export function ask<Answer extends string>(
  question: string,
  detail: string,
  answers: Answer[],
): Promise<Answer | undefined> {
  const buttons = answers.map((value) => element("button", { value, className: "danger" }, value));
  const dialog = element(
    "dialog",
    { className: "question", ariaLabel: question },
    element("h2", {}, question),
    element("p", {}, detail),
    element("form", { method: "dialog" }, box("actions", element("button", {}, "Cancel"), ...buttons)),
  );
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(answers.find((answer) => answer === dialog.returnValue));
    };
  });
}
