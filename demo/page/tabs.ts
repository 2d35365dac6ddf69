import { box, button, element } from "./dom.js";

const STEPS: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1 };
/** The same tab stays open from one cartridge to the next. */
let current = 0;

/** Tabs over panels, by their labels. The arrow keys go from one to the next. */
export function tabs(panels: Record<string, HTMLElement>): HTMLElement {
  const entries = Object.entries(panels);
  const buttons = entries.map(([label], index) =>
    Object.assign(
      button(label, () => open(index)),
      { role: "tab" },
    ),
  );
  const panel = element("div", { role: "tabpanel" });
  const list = element("div", { role: "tablist" }, ...buttons);

  function open(index: number): void {
    current = index;
    buttons.forEach((tab, at) => {
      tab.ariaSelected = String(at === index);
      tab.tabIndex = at === index ? 0 : -1;
    });
    panel.ariaLabel = entries[index][0];
    panel.replaceChildren(entries[index][1]);
  }

  list.onkeydown = ({ key }) => {
    if (!STEPS[key]) return;
    open((current + STEPS[key] + buttons.length) % buttons.length);
    buttons[current].focus();
  };
  open(current);
  return box("tabs", list, panel);
}
