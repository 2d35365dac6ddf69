import { join } from "node:path";
import { new_errors } from "./new_errors.js";
import { difference, is_blank } from "./pictures.js";
import { mounted_run, plain_run } from "./runs.js";

/** The verdicts whose pictures need a look. */
export const ALARMS = ["new errors", "differs", "not repeatable"];

/** The share of pixels that may differ: a caret, but not a word. */
const TOLERANCE = 0.0001;
/** How many times further than two plain runs are from each other the mounted run may be from one. */
const NOISE_FACTOR = 2;

/** Plays a game until it has a verdict: one of `ALARMS`, "same" or "does not run plainly". */
export async function judge(bench, game) {
  const path_of = (picture) => join(bench.out, picture);
  const differences = (run, other) =>
    run.pictures.map((picture, i) => difference(path_of(picture), path_of(other.pictures[i])));
  const shows_nothing = (run) => run.pictures.every((picture) => is_blank(path_of(picture)));

  function compare(mounted, plains) {
    const errors = new_errors(mounted, plains);
    const worst = (run) => Math.max(0, ...differences(mounted, run));
    const plain = plains.reduce((best, run) => (worst(run) < worst(best) ? run : best));
    const shares = differences(mounted, plain);
    const verdict = errors.length ? "new errors" : Math.max(...shares) > TOLERANCE ? "differs" : "same";
    return { verdict, new_errors: errors, differences: shares, plain, mounted };
  }

  async function with_retries(first) {
    const plains = [first];
    const quick = compare(await mounted_run(bench, game, 0), plains);
    if (quick.verdict === "same") return quick;

    // Most alarms are timing. That there was one stays in the report, since a race may be ours.
    const first_alarm = quick.new_errors[0] ?? quick.verdict;
    const mounted = await mounted_run(bench, game, 1);
    for (const attempt of [1, 2]) {
      const run = await plain_run(bench, game, attempt);
      if (!run.failure && run.pictures[0] !== first.pictures[0]) plains.push(run);
      const result = compare(mounted, plains);
      if (result.verdict === "same") return { ...result, first_alarm };
    }
    const result = { ...compare(mounted, plains), first_alarm };
    if (result.verdict !== "differs") return result;
    const noise = differences(plains.at(-1), plains.at(-2) ?? first);
    const is_noise = result.differences.every((share, i) => share <= TOLERANCE + NOISE_FACTOR * noise[i]);
    return { ...result, noise, verdict: is_noise ? "not repeatable" : "differs" };
  }

  let plain = await plain_run(bench, game, 0);
  if (shows_nothing(plain)) plain = await plain_run(bench, game, 1);
  if (plain.failure) return { verdict: "does not run plainly", failure: plain.failure, plain };

  // A game that is broken anyway can still show a fault, but its likeness proves nothing.
  const result = await with_retries(plain);
  if (result.verdict !== "same") return result;
  const is_still = () =>
    plain.pictures.every((picture) => !difference(...[picture, plain.pictures[0]].map(path_of)));
  const failure = shows_nothing(plain) ? "Blank." : plain.errors.length && is_still() && plain.errors[0];
  return failure ? { ...result, verdict: "does not run plainly", failure } : result;
}
