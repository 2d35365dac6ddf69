import { spawn } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export function mini_browser() {
  const found = readdirSync("/usr/lib")
    .map((arch) => `/usr/lib/${arch}/webkit2gtk-4.1/MiniBrowser`)
    .find(existsSync);
  if (!found) throw new Error("WebKit was not found. On Debian, install webkit2gtk-driver and xvfb.");
  return found;
}

/** An X server, a throwaway home, and `start`, whose processes all end with `stop` or with Node. */
export async function open_desktop() {
  const home = mkdtempSync(join(tmpdir(), "cart-fs-webkit-"));
  const children = [];
  const env = {
    PATH: process.env.PATH,
    HOME: home,
    LANG: "C.UTF-8",
    NO_AT_BRIDGE: "1",
    GSETTINGS_BACKEND: "memory",
    DBUS_SESSION_BUS_ADDRESS: "disabled:",
    LIBGL_ALWAYS_SOFTWARE: "1",
  };

  // Each child leads a process group of its own, so that its id also ends what it has started.
  function start(file, args, stdio = "ignore") {
    children.push(spawn(file, args, { env, stdio, detached: true }));
    return children.at(-1);
  }

  function stop() {
    for (const child of children.splice(0).reverse()) {
      try {
        // Xvfb takes its socket away only if it is asked to end.
        process.kill(-child.pid, child.spawnfile === "Xvfb" ? "SIGTERM" : "SIGKILL");
      } catch {
        // It has ended already.
      }
    }
    process.off("exit", stop).off("SIGINT", quit).off("SIGTERM", quit);
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  }

  const quit = () => process.exit(1);
  process.on("exit", stop).on("SIGINT", quit).on("SIGTERM", quit);
  const x = start(
    "Xvfb",
    ["-displayfd", "3", "-screen", "0", "1280x1024x24", "-nolisten", "tcp"],
    ["ignore", "ignore", "ignore", "pipe"],
  );
  env.DISPLAY = await new Promise((resolve, reject) => {
    x.stdio[3].once("data", (number) => resolve(`:${parseInt(number)}`));
    x.once("error", reject).once("exit", () => reject(new Error("Xvfb did not start.")));
  });
  return { start, stop };
}
