// The frame itself may go nowhere. Going to another page asks the host for a new frame.
import { notify } from "../bridge.js";
import { saves } from "../saves.js";
import { type_of } from "./content.js";
import { ask_for, current_url, locate, parse_url, place, REAL_URL } from "./urls.js";

export function open_page(url: URL, quirks = false): void {
  dispatchEvent(new Event("beforeunload"));
  void saves.finish().then(() => notify({ op: "navigate", page: url.href, name: window.name, quirks }));
}

export function navigate(reference: string, replace = false): void {
  if (/^\s*javascript:/i.test(reference)) return location.assign(reference);
  const located = ask_for(reference);
  if (!located?.entry) return;
  const { url, entry } = located;
  const is_same_page = entry === locate(place.url.href)?.entry && url.search === place.url.search;
  if (reference.startsWith("#") || (is_same_page && url.href.includes("#"))) {
    return location[replace ? "replace" : "assign"](REAL_URL + (url.hash || "#"));
  }
  if (type_of(entry).includes("html")) open_page(url);
}

export function follow(link: Element, event: Event): void {
  const reference = link.getAttribute("href") ?? link.getAttribute("xlink:href");
  if (event.defaultPrevented || reference === null || /^\s*javascript:/i.test(reference)) return;
  event.preventDefault();
  const target = link.getAttribute("target");
  const frame = [...document.querySelectorAll("iframe")].find(({ name }) => name && name === target);
  if (frame) frame.src = reference;
  else if (!link.hasAttribute("download")) navigate(reference);
}

/** Runs `act` after the game's own listeners, wherever they stop the event. */
function after_listeners(event: Event, act: () => void): void {
  const path = event.composedPath();
  const finished = new AbortController();
  const last = (seen: Event): void => {
    if (
      seen !== event ||
      !(event.cancelBubble || event.currentTarget === (event.bubbles ? path.at(-1) : path[0]))
    )
      return;
    finished.abort();
    act();
  };
  for (const target of path) target.addEventListener(event.type, last, { signal: finished.signal });
  setTimeout(() => finished.abort());
}

export function follow_links(): void {
  addEventListener(
    "click",
    (event) => {
      const link = event
        .composedPath()
        .find((target) => target instanceof Element && target.matches("a,area"));
      if (link) after_listeners(event, () => follow(link as Element, event));
    },
    true,
  );
  addEventListener("submit", (event) => after_listeners(event, () => submit(event)), true);
  addEventListener("pagehide", ({ isTrusted }) => {
    if (isTrusted) notify({ op: "leaving", page: current_url().href, name: window.name, quirks: false });
  });
}

function submit(event: SubmitEvent): void {
  const form = event.target as HTMLFormElement;
  const method = form.getAttribute("method")?.toLowerCase() ?? "get";
  const url = parse_url(form.getAttribute("action") || place.url.href);
  if (event.defaultPrevented || method === "dialog" || !url || url.protocol === "javascript:") return;
  event.preventDefault();
  if (method === "get")
    url.search = String(new URLSearchParams(new FormData(form, event.submitter) as unknown as string[][]));
  navigate(url.href);
}
