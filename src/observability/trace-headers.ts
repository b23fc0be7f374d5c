/** A caller's place in a trace, with the trace id in W3C's form. */
export interface TraceParent {
  traceId: string;
  spanId: string | undefined;
  sampled: boolean;
}

/** Reads a W3C `traceparent`. Versions after 00 may have more fields. */
export function parseTraceparent(header = ""): TraceParent | undefined {
  const [, version, traceId, spanId, flags = "", more] =
    /^(?!ff)([\da-f]{2})-(?!0{32})([\da-f]{32})-(?!0{16})([\da-f]{16})-([\da-f]{2})(-|$)/.exec(header.trim()) ?? [];
  if (!traceId || (version === "00" && more)) return undefined;
  return { traceId, spanId, sampled: (Number.parseInt(flags, 16) & 1) === 1 };
}

/** Reads an `X-Amzn-Trace-Id`, and also gives the id as X-Ray spells it. */
export function parseXRay(header = ""): (TraceParent & { root: string }) | undefined {
  const [, root] = /(?:^|;) ?Root=(1-[\da-f]{8}-[\da-f]{24})(?:;|$)/.exec(header) ?? [];
  if (!root) return undefined;
  const spanId = /(?:^|;) ?Parent=([\da-f]{16})(?:;|$)/.exec(header)?.[1];
  return { root, traceId: root.slice(2).replace("-", ""), spanId, sampled: /(^|;) ?Sampled=1(;|$)/.test(header) };
}
