// What a page and a worker both do before the game's first script.
import type { Opening } from "../bridge/messages.js";
import { connect, request } from "./bridge.js";
import { set_layout } from "./files.js";
import { announce_change, install_kate_api } from "./kate_api.js";
import { load_extension } from "./load_extension.js";
import { report_error } from "./report.js";
import { saves } from "./saves.js";
import { prepare_for_sync_reads, type Needs } from "./survey.js";
import { install_fetch } from "./web/fetch.js";
import { install_indexed_db } from "./web/indexed_db.js";
import { scripts } from "./web/scripts.js";
import { install_platform } from "./web/platform.js";
import { forget_sheets } from "./web/rewrite_css.js";

export async function open(port: MessagePort, on_stop: () => void): Promise<Opening> {
  let is_open = false;
  connect(port, (push) => {
    if (push.op === "stop") on_stop();
    // An earlier change is already part of the opening.
    if (push.op !== "change" || !is_open) return;
    set_layout(push.layout).catch(report_error);
    forget_sheets();
    scripts.forget(push.paths);
    void prepare_for_sync_reads();
    announce_change(push.paths);
  });
  const opening = await request("open", {});
  is_open = true;
  await set_layout(opening.layout, opening.cache_budget);
  return opening;
}

/** `code` is the text of this very script, which workers and inner frames run too. */
export async function install_runtime(opening: Opening, needs: Needs, code: string): Promise<void> {
  saves.quota = opening.save_quota;
  saves.load(opening.saves);
  install_platform();
  await Promise.all([
    prepare_for_sync_reads(),
    needs.linker &&
      load_extension("linker")
        .then(({ install_linker }) => install_linker())
        .catch(report_error),
    needs.web &&
      load_extension("web")
        .then(({ install_web }) => install_web(code, needs))
        .catch(report_error),
    install_indexed_db(needs.indexed_db).catch(report_error),
  ]);
  install_kate_api(opening.api);
  install_fetch();
}
