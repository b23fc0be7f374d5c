// Streams, and takes whichever way out its event asks for.
import { appendFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { requestLog } from "lambda-interceptors/observability";
import { withStreamingInterceptors } from "lambda-interceptors/stream";

async function* pieces({ count = 2, text = "piece\n", ms = 20, fails }, log) {
  try {
    for (let n = 0; n < count; n++) {
      yield text;
      if (ms) await sleep(ms);
    }
    if (fails) throw new RangeError("the source broke");
  } finally {
    log.info("source closed", { rss: process.memoryUsage.rss() });
  }
}

const slowCleanup = {
  async afterCompletion({ context }, error) {
    await sleep(50);
    appendFileSync("cleaned.log", `${context.awsRequestId} ${error?.name}\n`);
  },
};

export const handler = withStreamingInterceptors(
  (event, _context, { state }) => event.answer ?? pieces(event, state.log),
  [requestLog(), slowCleanup],
);
