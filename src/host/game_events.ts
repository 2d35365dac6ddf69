import type { CartErrorCode } from "../fs/errors.js";
import { event_of } from "../platform/event_of.js";

interface ErrorDetail {
  message: string;
  stack: string;
  /** Set when the failure is the host's, such as saves that could not be stored. */
  code?: CartErrorCode;
}

interface MissingDetail {
  /** A path in the cartridge, or the URL of something outside it. */
  path: string;
  /** The near name, when there is one. */
  suggestion: string | undefined;
  message: string;
}

/** The fields are both on the event and in its `detail`. Their text is the game's: show it as text. */
export interface GameEvents {
  /** Uncaught in the game. */
  error: CustomEvent<ErrorDetail> & ErrorDetail;
  /** A file that the game asked for in vain. */
  missing: CustomEvent<MissingDetail> & MissingDetail;
}

const EVENTS_A_SECOND = 1000;

/** Holds events back until the host can listen, and drops a flood of them. */
export class GameEmitter {
  readonly target = new EventTarget();
  #held: Event[] | undefined = [];
  #count = 0;
  #second = 0;

  emit<Type extends keyof GameEvents>(type: Type, detail: GameEvents[Type]["detail"]): void {
    const second = Math.floor(performance.now() / 1000);
    if (second !== this.#second && !this.#held) [this.#second, this.#count] = [second, 0];
    if (++this.#count > EVENTS_A_SECOND) return;
    const event = event_of(type, detail);
    if (this.#held) this.#held.push(event);
    else this.target.dispatchEvent(event);
  }

  release(): void {
    const held = this.#held ?? [];
    this.#held = undefined;
    for (const event of held) this.target.dispatchEvent(event);
  }
}
