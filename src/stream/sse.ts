import { closeStream, iteratorOf } from "../http/response/body-stream.js";
import { toJson } from "../http/response/to-json.js";
import { ignore } from "../utils/awaitable.js";
import { isStream } from "../utils/bytes.js";
import { aTimerDuration } from "../utils/duration.js";
import { aCount, anything, check, checkOptions, type Rule } from "../utils/options.js";
import { within } from "../utils/within.js";

/** One server-sent event. */
export interface ServerSentEvent {
  /** Text goes as it is, and anything else as JSON. */
  data?: unknown;
  /** Its type, which a browser listens for by name. Default `message`. */
  event?: string | undefined;
  /** What a client sends back as `Last-Event-ID` when it reconnects. */
  id?: string | number | undefined;
  /** How many milliseconds a client should wait before it reconnects. */
  retry?: number | undefined;
}

/** Options for `sse`. */
export interface SseOptions {
  /** After how long without an event a comment is sent, so that proxies keep the connection. Default 15,000. */
  heartbeatMs?: number | undefined;
}

/** What `sse` gives. */
export interface SseResponse {
  statusCode: number;
  headers: Record<string, string>;
  body: AsyncIterable<string>;
}

type Events = AsyncIterable<string | ServerSentEvent>;

const oneLine: Rule = {
  accepts: (value) => typeof value === "number" || (typeof value === "string" && !/[\r\n\0]/.test(value)),
  expected: "text with no line break",
};

const someEvents: Rule = {
  accepts: isStream,
  expected: "an async iterable: call the generator function",
};

function format(item: string | ServerSentEvent): string {
  const given = typeof item === "string" ? { data: item } : item;
  checkOptions("sse: an event", given, { data: anything, event: oneLine, id: oneLine, retry: aCount });
  const { data, event, id, retry } = given;
  const fields = Object.entries({ event, id, retry }).filter(([, value]) => value !== undefined);
  // A browser drops an event that has no line of data.
  const text = typeof data === "string" ? data : (toJson(data) ?? (event === undefined ? undefined : ""));
  // CR, LF and CRLF each end a line, and what follows would be read as a field of its own.
  for (const line of text?.split(/\r\n|\r|\n/) ?? []) fields.push(["data", line]);
  return `${fields.map(([name, value]) => `${name}: ${value}\n`).join("")}\n`;
}

/** The events as text. It is no generator, since one that is waiting cannot be closed, and would keep its timer. */
function bodyOf(events: Events, heartbeatMs: number): AsyncIterableIterator<string> {
  const iterator = iteratorOf(events);
  let pending: Promise<IteratorResult<string | ServerSentEvent>> | undefined;
  let hasSettled = false;
  /** Set once the body has been closed. */
  let closing: Promise<unknown> | undefined;
  /** Ends the current wait. A race with `pending` for each heartbeat would pile up while the source is idle. */
  let wake = ignore;

  const body: AsyncIterableIterator<string> = {
    async next() {
      if (closing) return { done: true, value: undefined };
      const woken = new Promise<void>((resolve) => {
        wake = resolve;
      });
      if (!pending) {
        pending = Promise.resolve(iterator.next());
        pending.catch(ignore).then(() => {
          hasSettled = true;
          wake();
        });
      }
      if (!hasSettled && !(await within(heartbeatMs, woken))) return { value: ":\n\n" };
      if (closing) return { done: true, value: undefined };
      const { done, value } = await pending;
      pending = undefined;
      hasSettled = false;
      return done ? { done, value: undefined } : { value: format(value) };
    },
    async return() {
      closing ??= Promise.all([closeStream(events), closeStream(iterator)]);
      wake();
      await closing;
      return { done: true, value: undefined };
    },
    [Symbol.asyncIterator]: () => body,
  };
  return body;
}

/**
 * A response of server-sent events, for a streaming handler. Each item is an event's data, or `{ data, event, id, retry }`.
 *
 * @example
 * api.route("GET /prices", ({ signal }) => sse(watchPrices(signal)));
 */
export function sse(events: Events, options: SseOptions = {}): SseResponse {
  check("sse", "events", events, someEvents);
  checkOptions("sse", options, { heartbeatMs: aTimerDuration });
  return {
    statusCode: 200,
    // The last header keeps nginx from holding events back.
    headers: { "content-type": "text/event-stream", "cache-control": "no-cache", "x-accel-buffering": "no" },
    body: bodyOf(events, options.heartbeatMs ?? 15_000),
  };
}
