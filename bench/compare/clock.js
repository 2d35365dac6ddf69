// Runs in the game's pages: see in_game.js.

/** Stops the page's time, and gives a function that lets some of it pass. */
export function stop_clock(reseed, start_frame) {
  const FRAME = 25;
  const EPOCH = Date.UTC(2024, 5, 1, 12);
  const { Date: RealDate, Promise, reportError, setTimeout: real_timeout } = globalThis;
  const { floor, max } = Math;
  const { apply, construct, defineProperty } = Reflect;
  const timers = { __proto__: null };
  let painters = { __proto__: null };
  let due_painters = painters;
  // Far from the browser's own ids, which code that started earlier may hold.
  let last_id = 1e6;
  let [now, reads, ticks] = [100, 0, 0];

  // A loop that waits for the clock has to end.
  const read = () => (++reads > 5000 ? (now += 0.01) : now);
  const date_now = () => floor(EPOCH + read());
  RealDate.now = date_now;
  globalThis.Date = RealDate.prototype.constructor = new Proxy(RealDate, {
    apply: () => `${new RealDate(date_now())}`,
    construct: (_, args, target) => construct(RealDate, args.length ? args : [date_now()], target),
  });
  Performance.prototype.now = read;
  defineProperty(Event.prototype, "timeStamp", { get: () => now });
  defineProperty(BaseAudioContext.prototype, "currentTime", { get: () => now / 1000 });

  const timer_setter = (repeats) =>
    function (work, delay, ...args) {
      const wait = max(delay | 0, repeats ? 4 : 1);
      timers[++last_id] = { work, args, at: now + wait, every: repeats && wait };
      return last_id;
    };
  globalThis.setTimeout = timer_setter(false);
  globalThis.setInterval = timer_setter(true);
  globalThis.clearTimeout = globalThis.clearInterval = (id) => void delete timers[id];
  globalThis.requestAnimationFrame = globalThis.webkitRequestAnimationFrame = (work) => {
    painters[++last_id] = work;
    return last_id;
  };
  globalThis.cancelAnimationFrame = (id) => void (delete painters[id], delete due_painters[id]);

  const { port1, port2 } = new MessageChannel();
  /** Each callback gets a task of its own, so that its promises settle before the next. */
  const run = (work, args) =>
    new Promise((resolve) => {
      // Text goes to the timer that we replaced, since how that evaluates it is under test.
      if (typeof work !== "function") return void (real_timeout(work), real_timeout(resolve));
      port1.onmessage = () => {
        reads = 0;
        resolve();
        try {
          apply(work, window, args);
        } catch (error) {
          reportError(error);
        }
      };
      port2.postMessage(0);
    });

  async function run_timers(until) {
    for (;;) {
      let first;
      for (const id in timers) if (!first || timers[id].at < timers[first].at) first = id;
      const timer = timers[first];
      if (!timer || timer.at > until) return;
      now = max(now, timer.at);
      if (timer.every) timer.at = now + timer.every;
      else delete timers[first];
      await run(timer.work, timer.args);
    }
  }

  /** Holds declarative animations still, and moves them on by our clock. */
  const held = new WeakMap();
  function move_animations(milliseconds) {
    for (const animation of document.getAnimations()) {
      if (animation.playState !== "running") continue;
      const time = (held.get(animation) ?? 0) + milliseconds;
      held.set(animation, time);
      // Not `pause`, which the game would see and a style could no longer undo.
      animation.playbackRate = time < animation.effect.getComputedTiming().endTime ? 1e-9 : 1;
      animation.currentTime = time;
    }
    for (const svg of document.querySelectorAll("svg")) {
      svg.pauseAnimations?.();
      svg.setCurrentTime?.(now / 1000);
    }
  }

  return async (milliseconds, is_shown) => {
    for (let passed = 0; passed < milliseconds; passed += FRAME) {
      // Then a number drawn at an unsteady moment, as by a sound, does not shift all later ones.
      reseed(++ticks);
      start_frame(is_shown);
      const until = now + FRAME;
      await run_timers(until);
      now = max(now, until);
      due_painters = painters;
      painters = { __proto__: null };
      for (const id in due_painters) await run(due_painters[id], [now]);
    }
    move_animations(milliseconds);
  };
}
