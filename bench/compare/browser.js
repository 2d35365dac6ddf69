import { setTimeout as sleep } from "node:timers/promises";
import { launch } from "../../test/support/launch.js";

const VIEWPORT = { width: 800, height: 600 };
const PAGES_A_BROWSER = 100;
const CLOSE_TIMEOUT = 3000;

const OPTIONS = {
  chromium: (port) => ({
    args: [
      `--proxy-server=127.0.0.1:${port}`,
      "--proxy-bypass-list=<-loopback>",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      "--force-webrtc-ip-handling-policy=disable_non_proxied_udp",
      "--webrtc-ip-handling-policy=disable_non_proxied_udp",
      // An emulated GPU is much slower than plain software. WebGL still gets one.
      "--disable-gpu-compositing",
      "--disable-accelerated-2d-canvas",
      // Text is smoothed otherwise in a frame than in a top page.
      "--disable-lcd-text",
      "--disable-smooth-scrolling",
      "--disable-features=BackForwardCache",
    ],
  }),
  firefox: (port) => ({
    extraPrefsFirefox: {
      "network.proxy.type": 1,
      "network.proxy.http": "127.0.0.1",
      "network.proxy.http_port": port,
      "network.proxy.ssl": "127.0.0.1",
      "network.proxy.ssl_port": port,
      "network.proxy.allow_hijacking_localhost": true,
      "network.proxy.testing_localhost_is_secure_when_hijacked": true,
      "network.proxy.failover_direct": false,
      "media.peerconnection.enabled": false,
      "general.smoothScroll": false,
    },
  }),
};

/** What `promise` gives, or `undefined` once the time is up. */
export const within = (milliseconds, promise) =>
  Promise.race([promise, sleep(milliseconds, undefined, { ref: false })]);

/** A browser that reaches only the proxy at `port`, and is replaced when a game takes it down. */
export function offline_browser(name, port) {
  if (!OPTIONS[name]) throw new Error(`The browser is chromium or firefox, not ${name}.`);
  let browser;
  let pages = 0;

  async function close() {
    const old = browser;
    browser = undefined;
    if (old && !(await has_closed(old))) old.process().kill("SIGKILL");
  }

  /** Runs `work` in a new tab. It rejects if the tab crashes or the time is up. */
  async function in_page(timeout, work) {
    if (++pages % PAGES_A_BROWSER === 0 || !browser?.connected) await close();
    browser ??= await launch(name, { ...OPTIONS[name](port), defaultViewport: VIEWPORT, timeout: 120_000 });
    let page;
    let timer;
    try {
      return await new Promise((resolve, reject) => {
        timer = setTimeout(() => reject(new Error(`Not finished after ${timeout / 1000} s.`)), timeout);
        browser
          .newPage()
          .then((opened) => work((page = opened).on("error", reject)))
          .then(resolve, reject);
      });
    } finally {
      clearTimeout(timer);
      if (!page || !(await has_closed(page))) await close();
    }
  }

  return { name, in_page, close };
}

function has_closed(thing) {
  const closing = thing.close().then(() => true);
  return within(CLOSE_TIMEOUT, closing).catch(() => false);
}
