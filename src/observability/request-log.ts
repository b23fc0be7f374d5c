import type { Interceptor } from "../engine/chain/interceptor.js";
import { internalsOf } from "../engine/chain/internals.js";
import type { Invocation, NoState } from "../engine/chain/invocation.js";
import { PerInvocation } from "../engine/chain/per-invocation.js";
import { waitForOutput } from "../engine/outcome/flush-output.js";
import { errorLoggerSlot } from "../engine/outcome/log-error.js";
import { proxyStatusOf } from "../engine/outcome/status.js";
import type { Verdict } from "../engine/outcome/verdict.js";
import { answerOf, verdictOf } from "../engine/outcome/verdict.js";
import { exchangeSlot } from "../http/http-state.js";
import { tokensSlot } from "../http/interceptors/bearer-auth.js";
import { addToResult } from "../http/sources/add-to-result.js";
import { loadOutput } from "../utils/load-early.js";
import { aBoolean, aFunction, anObject, checkOptions, matching, strings } from "../utils/options.js";
import { currentIds, defaultCorrelationHeader, idsOf } from "./ids.js";
import type { EitherWayLog, LogLevel, LogWriter, ScopedLog } from "./invocation-log.js";
import { InvocationLog, logSlot, safeFields, useLog } from "./invocation-log.js";
import { type Origin, originOf, pathOf } from "./origin.js";
import { loggablePayload, withoutTokens } from "./payloads.js";
import { secretKeys } from "./secret-keys.js";

/** Options for `requestLog`. */
export interface RequestLogOptions {
  /** Hands lines to your own logger. By default they go to stdout as JSON. */
  write?: LogWriter;
  /** Fields for every line, such as the service's name. */
  fields?: object;
  /** More keys whose values are hidden. */
  redact?: readonly string[];
  /** The header or message attribute that carries the correlation id. Default `x-correlation-id`. */
  correlationHeader?: string;
  /** Adds the event and the response to the closing line, redacted and cut to a size. */
  payloads?: boolean;
  /** Holds an invocation's debug lines, and writes them only if it fails. */
  debugOnError?: boolean;
}

/** What is kept of one invocation until its closing line. */
interface Run {
  log: InvocationLog;
  request: Origin["request"];
  correlationId: string;
  startedAt: bigint;
  /** Whether the correlation id is among the staged headers. */
  isEchoed: boolean;
  /** The event as it came, if payloads are logged. */
  event: unknown;
}

/** The log of this chain or of one around it, whose fields from `set` are taken over. */
const nearestLog = (invocation: Invocation | undefined): ReturnType<typeof logSlot.get> =>
  invocation && (logSlot.get(invocation) ?? nearestLog(internalsOf(invocation).outer));

function levelOf({ outcome, isOurFault }: Verdict): LogLevel {
  if (isOurFault) return "error";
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
): Interceptor<unknown, NoState, { log: ScopedLog & EitherWayLog; correlationId: string }> {
  checkOptions("requestLog", options, {
    write: aFunction,
    fields: anObject,
    redact: strings,
    correlationHeader: matching(/^[\w.-]+$/, "a header's name"),
    payloads: aBoolean,
    debugOnError: aBoolean,
  });
  const { write, payloads, debugOnError = false } = options;
  const header = options.correlationHeader?.toLowerCase() ?? defaultCorrelationHeader;
  const isSecret = secretKeys(options.redact);
  const constantFields = safeFields(options.fields, isSecret);
  loadOutput();
  const runs = new PerInvocation<Run>();

  return {
    name: "requestLog",
    preHandle(invocation) {
      const startedAt = process.hrtime.bigint();
      const origin = originOf(invocation);
      const ids = idsOf(invocation, origin, header);
      const { correlationId } = ids;
      const log = new InvocationLog(
        {
          ids: currentIds(invocation, ids),
          fields: constantFields,
          write,
          isSecret,
          writes: waitForOutput(invocation),
          holdsDebug: debugOnError,
        },
        nearestLog(invocation),
      );
      useLog(invocation, log);
      errorLoggerSlot.set(invocation, (message, error) => log.add("error", message, { error }));
      // After http() in the list, the header can be staged. Before it, the header is added to the finished result.
      const staging = exchangeSlot.get(invocation)?.response;
      staging?.setHeader(header, correlationId);
      const event = payloads ? loggablePayload(invocation.event, isSecret) : undefined;
      runs.set(invocation, { log, request: origin.request, correlationId, startedAt, isEchoed: !!staging, event });
      return invocation.provide({ log: log.methods, correlationId });
    },
    beforeSend(invocation, response) {
      const run = runs.get(invocation);
      if (!run?.request || run.isEchoed || !proxyStatusOf(response)) return undefined;
      return addToResult(response as object, run.request.source, header, run.correlationId);
    },
    afterCompletion(invocation, leaving) {
      const run = runs.get(invocation);
      if (!run) return;
      const { log, request, event } = run;
      const verdict = verdictOf(invocation, leaving);
      const { outcome, status } = verdict;
      const fields = {
        outcome,
        stoppedBy: invocation.stoppedBy,
        method: request?.method,
        path: pathOf(request),
        status,
        durationMs: Number((process.hrtime.bigint() - run.startedAt) / 1000n) / 1000,
        coldStart: invocation.coldStart,
        error: invocation.error,
      };
      log.settleDebugLines(verdict.isOurFault);
      const shown = payloads
        ? withoutTokens(
            { event, response: loggablePayload(answerOf(invocation), isSecret) },
            tokensSlot.get(invocation),
          )
        : undefined;
      log.add(levelOf(verdict), `Invocation ${outcome}`, undefined, { ...log.safeCopy(fields), ...shown });
    },
  };
}
