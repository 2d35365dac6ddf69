/** Pages of web-platform-tests that fail in the sandbox, as `{ path: reason }`. The list can only shrink. */
export const WPT_FAILURES = {};
