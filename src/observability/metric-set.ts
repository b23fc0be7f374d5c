import { check } from "../support/options.js";
import { writeLine } from "./log.js";
import { loggable, secretKeys } from "./loggable.js";
import { aDimensionValue, aMetricValue, aName, aUnit, type MetricUnit, toDimensionValue } from "./metric-rules.js";

/** One invocation's metrics. Metrics, dimensions and properties share one set of names, so a collision throws. */
export interface Metrics {
  /** Records a value, by default a count of 1. A name may be given many values, all in one unit. */
  add(name: string, value?: number, unit?: MetricUnit): void;
  /** Sets a dimension for all of this invocation's metrics. An empty value is skipped, and other text is made ASCII. */
  setDimension(name: string, value: string | undefined): void;
  /** Adds a value that can be searched for in the logs, without making a new metric as a dimension does. */
  setProperty(name: string, value: unknown): void;
}

const maxDimensions = 30;
const maxMetricsInDocument = 100;
const maxValuesInDocument = 100;
/** With every other limit reached too, a document stays under 1 MB. */
const maxPropertyBytes = 256 * 1024;

const isSecret = /* @__PURE__ */ secretKeys();

function chunks<Each>(list: Each[], size: number): Each[][] {
  return Array.from({ length: Math.ceil(list.length / size) }, (_, index) =>
    list.slice(index * size, (index + 1) * size),
  );
}

/** Gathers metrics, and writes them in CloudWatch's Embedded Metric Format. */
export class MetricSet implements Metrics {
  readonly #namespace: string;
  readonly #series = new Map<string, { unit: MetricUnit; values: number[] }>();
  readonly #dimensions = new Map<string, string>();
  readonly #properties = new Map<string, { value: unknown; bytes: number }>();
  #propertyBytes = 0;
  #flushed = false;

  constructor(namespace: string, dimensions: Record<string, string | undefined>) {
    this.#namespace = namespace;
    for (const [name, value] of Object.entries(dimensions)) this.setDimension(name, value);
  }

  add(name: string, value = 1, unit: MetricUnit = this.#series.get(name)?.unit ?? "Count") {
    this.#claim(name, "metric");
    check("metrics", `the value of ${name}`, value, aMetricValue);
    check("metrics", `the unit of ${name}`, unit, aUnit);
    const series = this.#series.get(name) ?? { unit, values: [] };
    if (series.unit !== unit) throw new TypeError(`metrics: ${name} is in ${series.unit}, so it cannot take ${unit}`);
    series.values.push(value);
    this.#series.set(name, series);
    // No flush is coming for a value that is added during later cleanup, or after the deadline.
    if (this.#flushed) this.flush();
  }

  setDimension(name: string, value: string | undefined = "") {
    this.#claim(name, "dimension");
    check("metrics", `the dimension ${name}`, value, aDimensionValue);
    if (value.trim() === "") return;
    if (!this.#dimensions.has(name) && this.#dimensions.size === maxDimensions) {
      throw new RangeError(`metrics: ${name} is one dimension more than the limit of ${maxDimensions}`);
    }
    this.#dimensions.set(name, toDimensionValue(value));
  }

  setProperty(name: string, given: unknown) {
    this.#claim(name, "property");
    const value = isSecret(name)
      ? "[Redacted]"
      : loggable(given, { isSecret, maxTextLength: maxPropertyBytes, maxLength: 2 * maxPropertyBytes });
    const bytes = Buffer.byteLength(JSON.stringify([name, value]));
    const total = this.#propertyBytes + bytes - (this.#properties.get(name)?.bytes ?? 0);
    if (total > maxPropertyBytes)
      throw new RangeError(`metrics: ${name} takes the properties past ${maxPropertyBytes} bytes`);
    this.#properties.set(name, { value, bytes });
    this.#propertyBytes = total;
  }

  /** Writes what has been added, in as many documents as the format's limits call for. */
  flush(): void {
    this.#flushed = true;
    const rounds: { Name: string; Unit: MetricUnit; values: number[] }[][] = [];
    for (const [Name, { unit: Unit, values }] of this.#series) {
      for (const [round, some] of chunks(values.splice(0), maxValuesInDocument).entries()) {
        rounds[round] ??= [];
        rounds[round].push({ Name, Unit, values: some });
      }
    }
    for (const group of rounds.flatMap((round) => chunks(round, maxMetricsInDocument))) {
      const directive = {
        Namespace: this.#namespace,
        Dimensions: [[...this.#dimensions.keys()]],
        Metrics: group.map(({ Name, Unit }) => ({ Name, Unit })),
      };
      writeLine({
        _aws: { Timestamp: Date.now(), CloudWatchMetrics: [directive] },
        ...Object.fromEntries([
          ...this.#dimensions,
          ...Array.from(this.#properties, ([name, { value }]) => [name, value]),
          ...group.map(({ Name, values }) => [Name, values.length === 1 ? values[0] : values]),
        ]),
      });
    }
  }

  #claim(name: string, kind: string): void {
    check("metrics", `a ${kind}'s name`, name, aName);
    const taken =
      (this.#series.has(name) && "metric") ||
      (this.#dimensions.has(name) && "dimension") ||
      (this.#properties.has(name) && "property");
    if (taken && taken !== kind)
      throw new TypeError(`metrics: ${name} is already a ${taken}, so it cannot be a ${kind}`);
  }
}
