// A router that streams. Its second event waits until the test has seen the first, and made a file to say so.
import { existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { http, router } from "lambda-interceptors/http";
import { sse } from "lambda-interceptors/stream";

async function* events(file, signal) {
  yield "first";
  while (!existsSync(file)) await sleep(10, undefined, { signal });
  yield "second";
}

export const handler = router([http()]).route("GET /events", ({ state, signal }) =>
  sse(events(state.request.query.get("file"), signal)),
).streamingHandler;
