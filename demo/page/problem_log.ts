import { element } from "./dom.js";
import { count_text } from "./format.js";

const MOST_KEPT = 100;
const LONGEST = 1000;

/** A game's errors and missing files. */
export interface ProblemLog {
  /** Hidden until there is a problem. */
  view: HTMLElement;
  add(kind: string, message: string): void;
}

/** A log that counts repeats and stops growing, since a game may fail in every frame. */
export function problem_log(): ProblemLog {
  const summary = element("summary", { ariaLive: "polite" });
  const list = element("ul", { tabIndex: 0 });
  const view = element("details", { className: "problems", hidden: true, open: true }, summary, list);
  const seen = new Map<string, { times: number; label: HTMLElement }>();
  return {
    view,
    add(kind, message) {
      const text = message.slice(0, LONGEST);
      const earlier = seen.get(kind + text);
      if (earlier) earlier.label.textContent = `${kind} ×${++earlier.times}`;
      if (earlier || seen.size === MOST_KEPT) return;
      const label = element("b", {}, kind);
      seen.set(kind + text, { times: 1, label });
      list.append(element("li", {}, label, " ", text));
      summary.textContent = `${seen.size === MOST_KEPT ? "The first " : ""}${count_text(seen.size, "problem")}`;
      view.hidden = false;
    },
  };
}
