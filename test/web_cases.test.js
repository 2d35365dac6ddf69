import { expect, test } from "vitest";
import { cases, files_of } from "./fixtures/web-cases.mjs";
import { in_browsers } from "./support/browser.js";
import { zip_of } from "./support/files.js";
import { run_case } from "./support/run_case.js";

in_browsers("web games", (context) => {
  test.each(Object.keys(cases))("%s", async (name) => {
    expect(await run_case(context, zip_of(files_of(cases[name])))).toBe(true);
  });
});
