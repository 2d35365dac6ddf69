// The browser features that a game written for `KateAPI` seldom touches. Every other game gets them.
import type { Needs } from "../../survey.js";
import { install_cookies } from "./cookies.js";
import { install_cssom } from "./cssom.js";
import { install_fonts } from "./fonts.js";
import { install_history } from "./history.js";
import { install_location } from "./location.js";
import { install_markup } from "./markup.js";
import { install_offline } from "./offline.js";
import { install_sockets } from "./sockets.js";
import { install_workers } from "./workers.js";
import { install_xhr } from "./xhr.js";

export function install_web(code: string, needs: Needs): void {
  install_fonts();
  install_location();
  install_offline();
  install_sockets();
  install_workers(code, needs);
  install_xhr();
  if (!globalThis.document) return;
  install_cookies();
  install_cssom();
  install_history();
  install_markup();
}
