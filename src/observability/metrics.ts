import type { Interceptor } from "../engine/chain/interceptor.js";
import type { NoState } from "../engine/chain/invocation.js";
import { PerInvocation } from "../engine/chain/per-invocation.js";
import { waitForOutput } from "../engine/outcome/flush-output.js";
import { loadOutput } from "../utils/load-early.js";
import { anObject, requireOptions } from "../utils/options.js";
import { aNamespace } from "./metric-rules.js";
import { MetricSet, type Metrics } from "./metric-set.js";

/** Options for `metrics`. */
export interface MetricsOptions {
  /** The CloudWatch namespace. */
  namespace: string;
  /** Dimensions for every invocation. */
  dimensions?: Record<string, string | undefined>;
}

/**
 * Provides `state.metrics`, and writes it to the log in CloudWatch's Embedded Metric Format on every way out.
 *
 * @example
 * withInterceptors(async (event, context, { state }) => state.metrics.add("Orders"), [metrics({ namespace: "Shop" })]);
 */
export function metrics(options: MetricsOptions): Interceptor<unknown, NoState, { metrics: Metrics }> {
  requireOptions("metrics", options, { namespace: aNamespace }, { dimensions: anObject });
  const { namespace, dimensions = {} } = options;
  const newSet = () => new MetricSet(namespace, dimensions);
  // Refuses bad dimensions now, not at the first invocation.
  newSet();
  loadOutput();
  const sets = new PerInvocation<MetricSet>();

  return {
    name: "metrics",
    preHandle(invocation) {
      const set = newSet();
      sets.set(invocation, set);
      waitForOutput(invocation);
      return invocation.provide({ metrics: set });
    },
    afterCompletion: (invocation) => sets.get(invocation)?.flush(),
  };
}
