// The kind of frame is a guess, and no load that cannot wait is foreseen. This is how we recover from either.
import { is_connected, notify } from "../bridge.js";
import type { Pending } from "../server/waiting.js";
import { choose_kind } from "./choose_kind.js";
import { start_over } from "./leave.js";
import type { Need } from "./luggage.js";
import { visit } from "./visit.js";

const SIGNS = {
  frames: /<i?frame[\s>/]|createElement\(\s*["'`]iframe/i,
  secure: /audioWorklet|\.subtle\b|navigator\.gpu\b/,
};
/** An address that is new each time would never be at hand. */
const MOST_STARTS = 8;
const is_secure = isSecureContext;

/** Adds to what is known, and says whether that was news. */
function learn(need: Need): boolean {
  const { needs } = visit.luggage;
  if (need.feature === "outside") {
    const news = need.urls.filter((url) => !needs.outside.includes(url));
    needs.outside.push(...news);
    return news.length > 0 && needs.starts < MOST_STARTS;
  }
  if (needs[need.feature] !== "used") needs[need.feature] = need.evidence;
  return true;
}

/** Starts over if another kind of frame would serve the game better. */
export function reconsider_frame(): void {
  const { needs } = visit.luggage;
  if (!visit.is_outermost) return;
  if (visit.kind === "joined") needs.is_joined_insecure = !is_secure;
  const kind = choose_kind(visit.can_be_secure ? needs : { ...needs, secure: undefined }, {
    ...visit,
    is_secure,
  });
  if (kind !== visit.kind) start_over(kind);
}

/** What the game can do without is never worth a player's progress. */
export function note_need(need: Need, can_do_without: boolean): void {
  if (!visit.is_outermost) return notify({ op: "need", need, can_do_without });
  if (!learn(need) || (can_do_without && visit.is_touched)) return;
  if (need.feature === "kate") return start_over(visit.kind);
  if (need.feature !== "outside") return reconsider_frame();
  if (is_connected()) visit.luggage.needs.starts++;
  start_over(visit.kind);
}

function needs_named_in(text: string): Need[] {
  return (["secure", "frames"] as const)
    .filter((feature) => !visit.luggage.needs[feature] && SIGNS[feature].test(text))
    .map((feature) => ({ feature, evidence: "seen" }));
}

/** For code that has yet to run. `reconsider_frame` acts on it. */
export function learn_from(text: string): void {
  needs_named_in(text).forEach(learn);
}

/** For code that the game has unpacked. */
export function note_text(text: string): void {
  const needs = needs_named_in(text);
  needs.forEach(learn);
  for (const need of needs) note_need(need, true);
}

/** A load that cannot wait has met a file that is not here. The next start brings it first. */
export function cannot_wait_for({ outside: urls }: Pending): void {
  if (urls.length) note_need({ feature: "outside", urls }, true);
}
