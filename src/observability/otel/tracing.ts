import {
  type Context,
  context,
  createContextKey,
  isSpanContextValid,
  propagation,
  type Span,
  SpanStatusCode,
  type TracerProvider,
  trace,
} from "@opentelemetry/api";
import type { Interceptor } from "../../engine/chain/interceptor.js";
import type { Invocation } from "../../engine/chain/invocation.js";
import { remainingMsOf } from "../../engine/chain/lambda-context.js";
import { keepAfterEnd } from "../../engine/chain/slot.js";
import { logErrorOnce } from "../../engine/outcome/log-error.js";
import { verdictOf } from "../../engine/outcome/verdict.js";
import { checkOptions, havingMethods } from "../../utils/options.js";
import { within } from "../../utils/within.js";
import { traceIdSlot } from "../ids.js";
import { type Origin, originOf } from "../origin.js";
import { parseTraceparent, parseXRay } from "../trace-headers.js";
import { describeSpan } from "./describe-span.js";

/** Options for `tracing`. */
export interface TracingOptions {
  /** Default: the one that is registered globally. */
  tracerProvider?: TracerProvider;
}

const maxFlushMs = 2000;

/** Set inside a traced chain, so that chains within it, such as a batch's records, leave the flush to it. */
const willFlush = /* @__PURE__ */ createContextKey("lambda-interceptors will flush");

/** The active context with the caller's span as parent, if the headers or message attributes name one. */
function withCaller(active: Context, origin: Origin): Context {
  const extracted = propagation.extract(active, origin, {
    get: (_, name) => origin.attribute(name),
    keys: origin.attributeNames,
  });
  if (trace.getSpanContext(extracted) !== trace.getSpanContext(active)) return extracted;
  const xRay = parseXRay(origin.attribute("x-amzn-trace-id"));
  // AWS says "not sampled" whenever X-Ray is off, and following that would drop every span.
  const caller = parseTraceparent(origin.attribute("traceparent")) ?? (xRay?.sampled ? xRay : undefined);
  if (!caller?.spanId) return extracted;
  return trace.setSpanContext(extracted, {
    traceId: caller.traceId,
    spanId: caller.spanId,
    traceFlags: Number(caller.sampled),
    isRemote: true,
  });
}

/** A server's 4xx is the client's fault, so by the conventions it is not an error. Without a status, any error marks the span. */
function recordOutcome(span: Span, invocation: Invocation): void {
  const { error } = invocation;
  const { outcome, status, isOurFault } = verdictOf(invocation);
  if (status) span.setAttribute("http.response.status_code", status);
  if (!isOurFault && (status || outcome !== "resolved")) return;
  if (error) span.recordException(error);
  span.setAttribute("error.type", error?.name ?? `${status}`);
  span.setStatus({ code: SpanStatusCode.ERROR, ...(error && { message: error.message }) });
}

async function flush(invocation: Invocation, provider: TracerProvider & { getDelegate?(): object }): Promise<void> {
  try {
    const real = (provider.getDelegate?.() ?? provider) as { forceFlush?(): Promise<void> };
    const limitMs = Math.min(maxFlushMs, (remainingMsOf(invocation) ?? Number.POSITIVE_INFINITY) * 0.75);
    if (real.forceFlush && !(await within(limitMs, real.forceFlush())))
      throw new Error("The exporter did not finish in time");
  } catch (thrown) {
    logErrorOnce(invocation, "Spans were not flushed:", thrown);
  }
}

/**
 * Opens an OpenTelemetry span for each invocation or record, active in the handler and all later hooks, and flushes it
 * before Lambda freezes. It needs `@opentelemetry/api`, and an SDK with a context manager.
 *
 * @example
 * withInterceptors(handler, [tracing(), requestLog(), http()]);
 */
export function tracing(options: TracingOptions = {}): Interceptor {
  checkOptions("tracing", options, { tracerProvider: havingMethods(["getTracer"], "a TracerProvider") });
  return {
    name: "tracing",
    async scope(invocation, proceed) {
      const provider = options.tracerProvider ?? trace.getTracerProvider();
      const origin = originOf(invocation);
      const active = context.active();
      const parent = withCaller(active, origin);
      const around = trace.getSpanContext(active);
      const links = around && around !== trace.getSpanContext(parent) ? [{ context: around }] : [];
      const { name, ...description } = describeSpan(invocation, origin);
      const span = provider.getTracer("lambda-interceptors").startSpan(name, { ...description, links }, parent);
      if (isSpanContextValid(span.spanContext())) {
        traceIdSlot.set(invocation, span.spanContext().traceId);
        keepAfterEnd(invocation, "traceId", span.spanContext().traceId);
      }
      try {
        return await context.with(trace.setSpan(parent, span).setValue(willFlush, true), proceed);
      } finally {
        recordOutcome(span, invocation);
        span.end();
        if (!active.getValue(willFlush)) await flush(invocation, provider);
      }
    },
  };
}
