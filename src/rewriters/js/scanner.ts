// Finds the brackets that hold no word of interest, much faster than they could be parsed.
import { may_be_key, next_word } from "./words.js";

const UNSURE = -1;
/** On the stack of open brackets, the `${` of a template. */
const SUBSTITUTION = -2;

const SINGLE_QUOTED = /[^'\\\n\r]*(?:\\(?:\r\n|[^])[^'\\\n\r]*)*'/y;
const DOUBLE_QUOTED = /[^"\\\n\r]*(?:\\(?:\r\n|[^])[^"\\\n\r]*)*"/y;
const TEMPLATE_TEXT = /[^`\\$]*(?:(?:\\[^]|\$(?!\{))[^`\\$]*)*(?:`|\$\{)/y;
const REGEXP = /(?:[^/\\[\n\r]|\\.|\[(?:[^\]\\\n\r]|\\.)*\])+\//y;
const LINE = /.*/y;
const COMMENT = /[^]*?\*\//y;

const BEFORE_CONDITION = /^(?:if|while|for|with|await)$/;
const BEFORE_OPERAND =
  /^(?:return|typeof|instanceof|in|of|new|delete|void|throw|case|default|do|else|extends|yield|await|break|continue|debugger)$/;

const is_word_part = (char: number): boolean =>
  (char >= 97 && char <= 122) ||
  (char >= 65 && char <= 90) ||
  (char >= 48 && char <= 57) ||
  char === 95 ||
  char === 36;

function end_of(pattern: RegExp, source: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(source) ? pattern.lastIndex : UNSURE;
}

function word_ending_at(source: string, last: number): string {
  let start = last + 1;
  while (start > 0 && is_word_part(source.charCodeAt(start - 1))) start--;
  return source.slice(start, last + 1);
}

/**
 * The end of the division sign or regular expression at `at`, given the last character of code before it and
 * the one before the latest parentheses. Where only the grammar could tell them apart, it is unsure.
 */
function end_of_slash(source: string, at: number, last: number, before_group: number): number {
  const char = source[last];
  if (char === ")") return BEFORE_CONDITION.test(word_ending_at(source, before_group)) ? UNSURE : at + 1;
  if (is_word_part(source.charCodeAt(last))) {
    const word = word_ending_at(source, last);
    // A name on a line before may have ended a declaration.
    return BEFORE_OPERAND.test(word) || /[\n\r]/.test(source.slice(last, at)) ? UNSURE : at + 1;
  }
  if ("]\"'`".includes(char)) return at + 1;
  if ("}./".includes(char) || char > "~" || ("+-".includes(char) && source[last - 1] === char)) return UNSURE;
  return end_of(REGEXP, source, at + 1);
}

/** Asked about brackets in the order of the text, it reads no character twice. */
export class Scanner {
  readonly #source: string;
  /** Where each bracket that was found to hold nothing of interest closes. */
  readonly #closes = new Map<number, number>();
  #reached = 0;
  #word = -1;

  constructor(source: string) {
    this.#source = source;
  }

  /** Where the `{` or `[` at `open` closes, if all between can be skipped. */
  skippable(open: number, this_is_global: boolean): number | undefined {
    if (open >= this.#reached) this.#reached = this.#scan(open, this_is_global);
    return this.#closes.get(open);
  }

  /** Reads until the bracket closes, or a word or a doubt rules out all that are open. Gives where it stopped. */
  #scan(open: number, this_is_global: boolean): number {
    const source = this.#source;
    // For a parenthesis, the position kept is that of the code before it.
    const stack: number[] = [open];
    let depth = 1;
    let last = open;
    let before_group = open;
    let at = open + 1;
    for (;;) {
      if (this.#word < at) this.#word = next_word(source, at);
      const word = this.#word;
      while (at < word) {
        const start = at;
        const char = source.charCodeAt(at++);
        if (char <= 32) continue;
        switch (char) {
          case 40: // (
            stack[depth++] = last;
            break;
          case 41: // )
            before_group = stack[--depth];
            if (depth === 0) return at;
            break;
          case 91: // [
          case 123: // {
            stack[depth++] = start;
            break;
          case 93: // ]
          case 125: // }
            if (stack[--depth] !== SUBSTITUTION) {
              // Skipping a few characters saves nothing.
              if (depth === 0 || start - stack[depth] > 16) this.#closes.set(stack[depth], start);
              if (depth === 0) return at;
              break;
            }
          // Falls through.
          case 96: // `
          case 34: // "
          case 39: // '
            at = end_of(
              char === 34 ? DOUBLE_QUOTED : char === 39 ? SINGLE_QUOTED : TEMPLATE_TEXT,
              source,
              at,
            );
            if (at === UNSURE) return source.length;
            if (word < at && may_be_key(source.slice(start + 1, at - 1))) return at;
            if (source.charCodeAt(at - 1) === 123) stack[depth++] = SUBSTITUTION;
            break;
          case 47: // /
            if (source[at] === "/" || source[at] === "*") {
              at = end_of(source[at] === "/" ? LINE : COMMENT, source, at + 1);
              if (at === UNSURE) return source.length;
              continue;
            }
            at = end_of_slash(source, start, last, before_group);
            if (at === UNSURE) return start;
            break;
          case 45: // The `--` of what may be an HTML comment.
            if (source.charCodeAt(at) === 45 && (source[at + 1] === ">" || source[start - 1] === "!"))
              return at;
            break;
          default:
            // Perhaps a space, which would hide the token before it.
            if (char > 127 && /\s/.test(source[start])) return at;
        }
        last = at - 1;
      }
      if (at > word) continue;
      if (this_is_global || !source.startsWith("this", at)) return at;
      at += 4;
      last = at - 1;
    }
  }
}
