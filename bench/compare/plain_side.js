import { isUtf8 } from "node:buffer";
import mime from "mime";
import { send } from "../../test/support/server.js";
import { unzip } from "./unzip.js";

const ENCODINGS = { gz: "gzip", br: "br" };

function headers_of(name, data, encoded) {
  const [, inner = name, packing] = (encoded && /^(.+)\.(gz|br)$/.exec(name)) || [];
  let type = mime.getType(inner) ?? "application/octet-stream";
  const head = Buffer.from(data.subarray(0, 1024)).toString("latin1");
  if (type === "text/html" && isUtf8(data) && !/<meta[^>]+charset/i.test(head)) type += "; charset=utf-8";
  return { "content-type": type, "content-encoding": ENCODINGS[packing] };
}

/** Runs in the page. A mounted game cannot leave for another site either. */
function stay() {
  globalThis.navigation?.addEventListener("navigate", (event) => {
    if (new URL(event.destination.url).origin !== location.origin) event.preventDefault();
  });
}

/** Opens the game as the top page of a static server. */
export async function open_plain({ server }, game, page, script, seen) {
  const { files, entry } = unzip(game);
  const { sub_path, encoded } = game.settings;
  const origin = server.serve((path, request, response) => {
    const is_inside = path.startsWith(sub_path);
    const name = path.replace(/\/$/, "/index.html").slice(sub_path.length).replace(/\/+/g, "/");
    const data = is_inside && files.get(name);
    if (data) return send(request, response, data, headers_of(name, data, encoded));
    seen.missing.add(path);
    if (is_inside) seen.missing.add(`/${name}`);
    response.writeHead(404).end("Not found");
  });
  // Blank frames are no pages of the game, so `mount` gives them no scripts.
  await page.evaluateOnNewDocument(`if (location.protocol === "http:") { (${stay})(); ${script} }`);
  const address = entry.replace(/(^|\/)index\.html$/, "$1").replace(/[^/]+/g, encodeURIComponent);
  const url = origin + sub_path + address;
  // Assigning, unlike `goto`, does not wait on a page that never finishes loading.
  await page.evaluate((url) => void setTimeout(() => location.replace(url)), url);
}
