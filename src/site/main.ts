import { read_embedded } from "./embedded.js";
import { play } from "./play.js";
import type { Setup } from "./protocol.js";
import { show_progress } from "./view.js";

const setup = JSON.parse(document.body.dataset.setup ?? "") as Setup;
if (setup.from === "files") void play(setup.parts, setup.options);
else if (setup.from === "page") void play(read_embedded(setup.size, show_progress), setup.options);
else void import("./live.js").then(({ play_live }) => play_live());
