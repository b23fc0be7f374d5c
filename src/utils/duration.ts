import type { Rule } from "./options.js";

/** No timer can count further. */
export const maxTimerMs = 2 ** 31 - 1;

/** Accepts a number of milliseconds that a timer can count. */
export const aTimerDuration: Rule = {
  accepts: (value) => typeof value === "number" && value > 0 && value <= maxTimerMs,
  expected: `a number of milliseconds above 0 and at most ${maxTimerMs}`,
};

/** How long `preload` waits. Lambda gives a function ten seconds to load, and then starts it again. */
export const preloadLimitMs = 5000;
