import type { ServerResponse } from "node:http";

/** Makes a page cross-origin isolated, which shared memory needs. */
export function isolate(response: ServerResponse): void {
  response.setHeader("Cross-Origin-Opener-Policy", "same-origin");
  response.setHeader("Cross-Origin-Embedder-Policy", "require-corp");
}
