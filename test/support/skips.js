// The tests that a browser cannot run: the suite, the test or `null` for all of it, and why.

const CHROMIUM_ONLY = [
  ["200 mounts and unmounts", null, "Only Chromium can be asked what is alive."],
  ["web-platform-tests", null, "The pages were chosen by what passes in Chromium."],
];
const NO_BYOB = "WebKit has no BYOB readers, on a plain server either.";

export const SKIPS = {
  chromium: [],
  firefox: CHROMIUM_ONLY,
  webkit: [
    ...CHROMIUM_ONLY,
    ["web games", "fetch-byob-reader", NO_BYOB],
    ["web games", "byob-reader-reads-to-the-end", NO_BYOB],
    [
      "the library",
      "after the browser is killed, in an install or an upgrade, all that was stored is whole, with the server gone",
      "The driver's sessions keep nothing on disk.",
    ],
    [
      "the library",
      "a full disk gives `quota`, and leaves the earlier version whole",
      "The driver cannot set a quota.",
    ],
    ["the demo", null, "It needs Puppeteer's locators, frames and profiles, which our WebKit driver lacks."],
  ],
};
