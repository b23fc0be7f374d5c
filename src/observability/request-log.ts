import { isDeadline } from "../chain/errors.js";
import type { Interceptor } from "../chain/interceptor.js";
import { internalsOf } from "../chain/internals.js";
import type { Invocation, NoState } from "../chain/invocation.js";
import type { HttpState } from "../http/http-state.js";
import { addToResult } from "../http/sources/add-to-result.js";
import { lambdaContextOf } from "../support/lambda-context.js";
import { aFunction, checkOptions, matching, strings } from "../support/options.js";
import { statusOf } from "../support/status.js";
import { createLog, type Log, type LogLevel, type LogWriter, writeToStdout } from "./log.js";
import { secretKeys } from "./loggable.js";
import { type Origin, originOf, pathOf } from "./origin.js";
import { parseTraceparent, parseXRay } from "./trace-headers.js";

/** Options for `requestLog`. */
export interface RequestLogOptions {
  /** Hands lines to your own logger. By default they go to stdout as JSON. */
  write?: LogWriter;
  /** More keys whose values are hidden. */
  redact?: readonly string[];
  /** The header or message attribute that carries the correlation id. Default `x-correlation-id`. */
  correlationHeader?: string;
}

/** Anything else could forge a log line or a header. */
const trustedId = /^[\w.:=+/@-]{1,128}$/;

function idsOf(invocation: Invocation, { carrier, record }: Origin, header: string) {
  const { awsRequestId: requestId, xRayTraceId = process.env._X_AMZN_TRACE_ID } = lambdaContextOf(invocation);
  const xRay = parseXRay(carrier["x-amzn-trace-id"]) ?? parseXRay(xRayTraceId);
  const traceId = (parseTraceparent(carrier.traceparent) ?? xRay)?.traceId;
  const given = [carrier[header], carrier.correlationid].find((id) => typeof id === "string" && trustedId.test(id));
  const correlationId = given ?? traceId ?? requestId ?? crypto.randomUUID();
  const ids = { requestId, correlationId, traceId, xRayTraceId: xRay?.root, recordId: record?.id };
  return Object.fromEntries(Object.entries(ids).filter(([, id]) => id !== undefined)) as { correlationId: string };
}

function outcomeOf({ error, stoppedBy }: Invocation, leaving: Error | undefined): string {
  if (isDeadline(error)) return "timed-out";
  if (error) return leaving ? "failed" : "resolved";
  return stoppedBy === undefined ? "handled" : "short-circuited";
}

function levelOf(outcome: string, status = 0): LogLevel {
  if (outcome === "failed" || outcome === "timed-out" || status >= 500) return "error";
  return outcome === "resolved" ? "warn" : "info";
}

/**
 * Writes one line for each invocation, on every way out, and provides a `log` whose lines carry the same ids. List it
 * first, so that it sees everything.
 *
 * @example
 * withInterceptors(async (event, context, { state }) => state.log.info("Hello", { to: "world" }), [requestLog()]);
 */
export function requestLog(
  options: RequestLogOptions = {},
): Interceptor<unknown, NoState, { log: Log; correlationId: string }> {
  checkOptions("requestLog", options, {
    write: aFunction,
    redact: strings,
    correlationHeader: matching(/^[\w.-]+$/, "a header's name"),
  });
  const { write = writeToStdout } = options;
  const header = options.correlationHeader?.toLowerCase() ?? "x-correlation-id";
  const isSecret = secretKeys(options.redact);
  const running = new WeakMap<
    Invocation,
    { origin: Origin; log: Log; correlationId: string; startedAt: bigint; echoed: boolean }
  >();

  return {
    name: "requestLog",
    preHandle(invocation) {
      const startedAt = process.hrtime.bigint();
      const origin = originOf(invocation);
      const ids = idsOf(invocation, origin, header);
      const provided = { log: createLog(ids, write, isSecret), correlationId: ids.correlationId };
      internalsOf(invocation).logError = (message, error) => provided.log.error(message, { error });
      // After http() in the list, the header can be staged. Before it, the header is added to the finished result.
      const staging = origin.request && (invocation.state as Partial<HttpState>).response;
      staging?.setHeader?.(header, ids.correlationId);
      running.set(invocation, { ...provided, origin, startedAt, echoed: !!staging });
      return invocation.provide(provided);
    },
    beforeSend(invocation, response) {
      const run = running.get(invocation);
      const request = !run?.echoed && statusOf(response) && run?.origin.request;
      return request ? addToResult(response as object, request.source, header, run.correlationId) : undefined;
    },
    afterCompletion(invocation, leaving) {
      const run = running.get(invocation);
      if (!run) return;
      const { request } = run.origin;
      const outcome = outcomeOf(invocation, leaving);
      const status = request && statusOf(invocation.response);
      run.log[levelOf(outcome, status)](`Invocation ${outcome}`, {
        outcome,
        stoppedBy: invocation.stoppedBy,
        method: request?.method,
        path: pathOf(request),
        status,
        durationMs: Number((process.hrtime.bigint() - run.startedAt) / 1000n) / 1000,
        coldStart: invocation.coldStart,
        error: invocation.error,
      });
    },
  };
}
