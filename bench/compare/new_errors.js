/** The two sides word an error alike but for its prefix, addresses and positions. */
const gist = (message) =>
  message
    .split("\n")[0]
    .replace(/^(Uncaught |\(in promise\) |\w*(Error|Exception): )+/, "")
    .replace(/\b(https?|blob|data|about):[^\s'"]*/g, "URL")
    .replace(/\d+/g, "0");

/** Other sites are out of reach on both sides, and only a top page is asked for its icon. */
const is_expected = (path) => /^(http|ws)s?:|\/favicon\.ico$/.test(path);

/** Firefox logs a blocked request to another site as an error. */
const is_blocked_site = (message) =>
  /^Content-Security-Policy:.* at (http|ws)s?:\/\/(?!cartridge\.invalid)/.test(message);

/** The uncaught errors and missing files of a mounted run that none of the plain runs has. */
export function new_errors(mounted, plains) {
  const known = new Set(plains.flatMap((run) => run.errors.map(gist)));
  const absent = new Set(plains.flatMap((run) => run.missing));
  const errors = new Map(mounted.errors.map((message) => [gist(message), message]));
  return [
    ...(mounted.failure ? [mounted.failure] : []),
    ...[...errors]
      .filter(([key, message]) => !known.has(key) && !is_blocked_site(message))
      .map(([, message]) => message),
    ...mounted.missing
      .filter((path) => !absent.has(path) && !is_expected(path))
      .map((path) => `Missing: ${path}`),
  ];
}
