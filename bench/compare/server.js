import { createServer } from "node:http";

/**
 * The browser's proxy, and so all of its network. It answers for the present site and cuts every other line.
 * Names under `localhost` are secure contexts, and a new one for each run has no storage or cookies.
 */
export async function start_server() {
  let site;
  let count = 0;
  const server = createServer((request, response) => {
    const url = URL.canParse(request.url) && new URL(request.url);
    if (!site || url.origin !== site.origin) return request.socket.destroy();
    site.answer(decode(url.pathname), request, response);
  });
  for (const type of ["connect", "upgrade"]) server.on(type, (_, socket) => socket.destroy());
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const { port } = server.address();
  return {
    port,
    /** Makes `answer(path, request, response)` the site, and gives its origin. */
    serve(answer) {
      site = { origin: `http://run-${count++}.game.localhost:${port}`, answer };
      return site.origin;
    },
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
}

function decode(path) {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}
