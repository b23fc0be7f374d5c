import { anObject, check } from "../utils/options.js";
import { writeLine } from "./invocation-log.js";
import { loggable } from "./loggable.js";
import { aDimensionValue, aMetricValue, aName, aUnit, type MetricUnit, toDimensionValue } from "./metric-rules.js";
import { secretKeys } from "./secret-keys.js";

/** One invocation's metrics. Metrics, dimensions and properties share one set of names, so a collision throws. */
export interface Metrics {
  /**
   * Records a value, by default a count of 1. A name may be given many values, all in one unit. `dimensions` are for
   * this value alone, over the invocation's.
   */
  add(name: string, value?: number, unit?: MetricUnit, dimensions?: Record<string, string | undefined>): void;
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

/** The values that have the same dimensions of their own, by their metric's name. */
interface Group {
  dimensions: [string, string][];
  series: Map<string, number[]>;
}

function chunks<Each>(list: Each[], size: number): Each[][] {
  return Array.from({ length: Math.ceil(list.length / size) }, (_, index) =>
    list.slice(index * size, (index + 1) * size),
  );
}

/** Gathers metrics, and writes them in CloudWatch's Embedded Metric Format. */
export class MetricSet implements Metrics {
  readonly #namespace: string;
  readonly #units = new Map<string, MetricUnit>();
  /** By the JSON of their own dimensions. A document has one value for each dimension, so each group needs its own. */
  readonly #groups = new Map<string, Group>();
  /** Also those that only single values have. */
  readonly #dimensionNames = new Set<string>();
  readonly #dimensions = new Map<string, string>();
  readonly #properties = new Map<string, { value: unknown; bytes: number }>();
  #propertyBytes = 0;
  #flushed = false;

  constructor(namespace: string, dimensions: Record<string, string | undefined>) {
    this.#namespace = namespace;
    for (const [name, value] of Object.entries(dimensions)) this.setDimension(name, value);
  }

  add(
    name: string,
    value = 1,
    unit = this.#units.get(name) ?? "Count",
    dimensions: Record<string, string | undefined> = {},
  ) {
    this.#claim(name, "metric");
    check("metrics", `the value of ${name}`, value, aMetricValue);
    check("metrics", `the unit of ${name}`, unit, aUnit);
    check("metrics", `the dimensions of ${name}`, dimensions, anObject);
    const earlierUnit = this.#units.get(name) ?? unit;
    if (earlierUnit !== unit) throw new TypeError(`metrics: ${name} is in ${earlierUnit}, so it cannot take ${unit}`);
    if (Object.hasOwn(dimensions, name))
      throw new TypeError(`metrics: ${name} is already a metric, so it cannot be a dimension`);
    const { series } = this.#groupFor(dimensions);
    this.#units.set(name, unit);
    if (!series.has(name)) series.set(name, []);
    series.get(name)?.push(value);
    // No flush is coming for a value that is added during later cleanup, or after the deadline.
    if (this.#flushed) this.flush();
  }

  setDimension(name: string, given: string | undefined) {
    const value = this.#takeDimension(name, given);
    if (value) this.#dimensions.set(name, value);
  }

  /** Checks a dimension, and gives its value as CloudWatch takes it, or nothing if it is empty. */
  #takeDimension(name: string, value: string | undefined = ""): string | undefined {
    this.#claim(name, "dimension");
    check("metrics", `the dimension ${name}`, value, aDimensionValue);
    if (value.trim() === "") return undefined;
    if (!this.#dimensionNames.has(name) && this.#dimensionNames.size === maxDimensions) {
      throw new RangeError(`metrics: ${name} is one dimension more than the limit of ${maxDimensions}`);
    }
    this.#dimensionNames.add(name);
    return toDimensionValue(value);
  }

  #groupFor(given: Record<string, string | undefined>): Group {
    const dimensions: Group["dimensions"] = [];
    for (const name of Object.keys(given).sort()) {
      const value = this.#takeDimension(name, given[name]);
      if (value) dimensions.push([name, value]);
    }
    const key = JSON.stringify(dimensions);
    const group = this.#groups.get(key) ?? { dimensions, series: new Map() };
    this.#groups.set(key, group);
    return group;
  }

  setProperty(name: string, given: unknown) {
    this.#claim(name, "property");
    const value = isSecret(name, given)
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
    for (const { dimensions, series } of this.#groups.values())
      this.#write(new Map([...this.#dimensions, ...dimensions]), series);
    this.#groups.clear();
  }

  #write(dimensions: Map<string, string>, series: Group["series"]): void {
    const rounds: { Name: string; Unit: MetricUnit; values: number[] }[][] = [];
    for (const [Name, values] of series) {
      const Unit = this.#units.get(Name) as MetricUnit;
      for (const [round, some] of chunks(values, maxValuesInDocument).entries()) {
        rounds[round] ??= [];
        rounds[round].push({ Name, Unit, values: some });
      }
    }
    for (const group of rounds.flatMap((round) => chunks(round, maxMetricsInDocument))) {
      const directive = {
        Namespace: this.#namespace,
        Dimensions: [[...dimensions.keys()]],
        Metrics: group.map(({ Name, Unit }) => ({ Name, Unit })),
      };
      writeLine({
        _aws: { Timestamp: Date.now(), CloudWatchMetrics: [directive] },
        ...Object.fromEntries([
          ...dimensions,
          ...Array.from(this.#properties, ([name, { value }]) => [name, value]),
          ...group.map(({ Name, values }) => [Name, values.length === 1 ? values[0] : values]),
        ]),
      });
    }
  }

  #claim(name: string, kind: string): void {
    check("metrics", `a ${kind}'s name`, name, aName);
    const taken =
      (this.#units.has(name) && "metric") ||
      (this.#dimensionNames.has(name) && "dimension") ||
      (this.#properties.has(name) && "property");
    if (taken && taken !== kind)
      throw new TypeError(`metrics: ${name} is already a ${taken}, so it cannot be a ${kind}`);
  }
}
