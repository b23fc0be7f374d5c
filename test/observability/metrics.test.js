import fc from "fast-check";
import { withInterceptors } from "lambda-interceptors";
import { metrics } from "lambda-interceptors/observability";
import { invoke } from "lambda-interceptors/testing";
import { never, throwing } from "../support/chain.js";
import { shortOfTime } from "../support/http.js";
import { captureLines } from "../support/stdout.js";

const measuring = (use, options) =>
  withInterceptors((_e, _c, { state }) => use(state.metrics), [metrics({ namespace: "Shop", ...options })]);
let lines;
beforeEach(() => {
  lines = captureLines();
});

/** Holds a document to the Embedded Metric Format's rules, and gives its values by name. */
function extract(document) {
  const { Timestamp, CloudWatchMetrics } = document._aws;
  expect(Number.isInteger(Timestamp) && Math.abs(Timestamp - Date.now()) < 600_000).toBe(true);
  expect(Buffer.byteLength(JSON.stringify(document))).toBeLessThan(2 ** 20);
  return CloudWatchMetrics.flatMap(({ Namespace, Dimensions, Metrics }) => {
    const names = [...Dimensions.flat(), ...Metrics.map(({ Name }) => Name)];
    expect([Namespace, Dimensions.length, new Set(names).size]).toEqual(["Shop", 1, names.length]);
    expect(Dimensions[0].length).toBeLessThanOrEqual(30);
    expect(Metrics.length).toBeLessThanOrEqual(100);
    for (const name of Dimensions[0]) expect(document[name]).toMatch(/^.{1,1024}$/s);
    return Metrics.map(({ Name }) => {
      const values = [document[Name]].flat();
      expect(values.length <= 100 && values.length > 0 && values.every(Number.isFinite)).toBe(true);
      return [Name, values];
    });
  });
}

test("the document is what CloudWatch reads, with empty dimensions skipped and repeats replaced", async () => {
  const use = (set) => {
    set.add("Orders");
    set.add("Latency", 5, "Milliseconds");
    set.add("Latency", 0);
    set.setDimension("stage", "prod");
    set.setDimension("blank", " ");
    set.setProperty("order", { id: 1n, token: "x" });
  };
  await invoke(measuring(use, { dimensions: { stage: "dev", unset: undefined } }), {});
  const Metrics = [
    { Name: "Orders", Unit: "Count" },
    { Name: "Latency", Unit: "Milliseconds" },
  ];
  expect(lines).toEqual([
    {
      _aws: {
        Timestamp: expect.any(Number),
        CloudWatchMetrics: [{ Namespace: "Shop", Dimensions: [["stage"]], Metrics }],
      },
      stage: "prod",
      order: { id: "1", token: "[Redacted]" },
      Orders: 1,
      Latency: [5, 0],
    },
  ]);
});

test("it splits at the format's limits and loses no value", async () => {
  const counts = fc.array(fc.constantFrom(1, 1, 1, 2, 100, 101, 250), { maxLength: 230, size: "max" });
  const property = fc.asyncProperty(counts, async (sizes) => {
    lines.length = 0;
    const series = sizes.map((length, index) => [`m${index}`, Array.from({ length }, (_, value) => value)]);
    await invoke(
      measuring((set) => series.map(([name, values]) => values.map((value) => set.add(name, value)))),
      {},
    );
    const found = {};
    for (const [name, values] of lines.flatMap(extract)) found[name] = [...(found[name] ?? []), ...values];
    expect(found).toEqual(Object.fromEntries(series));
  });
  await fc.assert(property, { seed: 6, numRuns: 15 });
});

test("the largest document that the limits allow is valid", async () => {
  const use = (set) => {
    for (let n = 0; n < 30; n++) set.setDimension(`${n}`.padEnd(250, '"'), "\u0001".repeat(1024));
    for (let n = 0; n < 10_000; n++) set.add(`m${n % 100}`.padEnd(250, '"'), -1.2345678901234567e-100);
    set.setProperty("p", "x".repeat(262_000));
  };
  await invoke(measuring(use), {});
  expect(lines.flatMap(extract)).toHaveLength(100);
});

test.each([
  ["an error", throwing(new Error("boom")), {}],
  ["the deadline", never, shortOfTime],
])("they are flushed after %s, and nothing lingers", async (_, finish, options) => {
  const handler = measuring((set) => set.add("Tries") ?? finish());
  for (const _ of [1, 2]) await expect(invoke(handler, {}, options)).rejects.toThrow();
  expect(lines.flatMap(extract)).toEqual([
    ["Tries", [1]],
    ["Tries", [1]],
  ]);
});

test("no metrics is no line, and a value added after the flush is written at once", async () => {
  const set = await measuring((given) => given)({});
  expect(lines).toEqual([]);
  set.add("Late", 2);
  expect(lines.flatMap(extract)).toEqual([["Late", [2]]]);
});

test.each([
  [(set) => set.add("environment"), "environment is already a dimension"],
  [(set) => set.add("a") ?? set.setDimension("a", "x"), "a is already a metric"],
  [(set) => set.setProperty("a", 1) ?? set.add("a"), "a is already a property"],
  [(set) => set.setProperty("_aws", 1), "other than _aws"],
  [(set) => set.add(""), "name must be"],
  [(set) => set.add("a", Number.NaN), "must be a finite number"],
  [(set) => set.add("a", 1, "ms"), "must be a CloudWatch unit"],
  [(set) => set.add("a") ?? set.add("a", 1, "Bytes"), "a is in Count"],
  [(set) => set.setDimension("a", "x".repeat(1025)), "at most 1,024"],
  [(set) => Array.from({ length: 30 }, (_, n) => set.setDimension(`d${n}`, "x")), "limit of 30"],
  [(set) => set.setProperty("a", "x".repeat(300_000)), "past 262144 bytes"],
])("mistake %# is refused", async (use, message) => {
  await expect(invoke(measuring(use, { dimensions: { environment: "dev" } }), {})).rejects.toThrow(message);
});

test.each([[{}], [{ namespace: "AWS/Lambda" }], [{ namespace: "Shop", dimensions: { n: 1 } }]])(
  "%j is refused when created",
  (options) => {
    expect(() => metrics(options)).toThrow(/^metrics: .* must be/);
  },
);
