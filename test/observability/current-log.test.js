import { build } from "esbuild";
import { withInterceptors } from "lambda-interceptors";
import { eachRecord } from "lambda-interceptors/batch";
import { http, router } from "lambda-interceptors/http";
import { log, metrics, requestLog } from "lambda-interceptors/observability";
import { withStreamingInterceptors } from "lambda-interceptors/stream";
import { httpEvent, invoke, invokeStreaming, sqsEvent } from "lambda-interceptors/testing";
import { sleep } from "../support/chain.js";
import { inFreshProcess, root } from "../support/process.js";
import { captureLines } from "../support/stdout.js";

let lines;
beforeEach(() => {
  lines = captureLines();
});
const linesSaying = (message) => lines.filter((line) => line.message === message);

/** Code far from the handler, slow enough for calls to overlap. */
async function save(name) {
  log.set({ order: name });
  await sleep(name === "first" ? 20 : 1);
  log.info("Saved", { name });
}

test("overlapping invocations each have their own ids and fields, in cleanup and the closing line too", async () => {
  const handler = withInterceptors(save, [requestLog(), { afterCompletion: () => log.info("Cleaned") }]);
  await Promise.all(["first", "second"].map((name) => invoke(handler, name, { context: { awsRequestId: name } })));
  expect(lines).toHaveLength(6);
  for (const { order, requestId } of lines) expect(order).toBe(requestId);
});

test.each([
  ["in the record's list", () => eachRecord(({ body }) => save(body), [requestLog()])],
  [
    "around the batch",
    () =>
      withInterceptors(
        eachRecord(({ body }) => save(body)),
        [requestLog()],
      ),
  ],
  ["nowhere", () => eachRecord(({ body }) => save(body))],
])("overlapping records stay apart, with requestLog %s", async (_, make) => {
  await invoke(make(), sqsEvent([{ body: "first" }, { body: "second" }]));
  expect(linesSaying("Saved")).toMatchObject([
    { name: "second", order: "second", recordId: "message-1" },
    { name: "first", order: "first", recordId: "message-0" },
  ]);
});

test("a record's lines go to the outer writer, with the outer fields", async () => {
  const written = [];
  const list = [
    requestLog({ write: (_level, _message, fields) => written.push(fields) }),
    { preHandle: () => log.set({ batch: 1 }) ?? true },
  ];
  await invoke(
    withInterceptors(
      eachRecord(({ body }) => save(body)),
      list,
    ),
    sqsEvent([{ body: "second" }]),
  );
  expect(written).toMatchObject([{ batch: 1, order: "second" }, { batch: 1 }]);
  expect(written[1]).not.toHaveProperty("order");
});

test("a field reaches the closing line of a crash from an inner chain, or from before requestLog", async () => {
  const inner = withInterceptors(() => save("second").then(() => Promise.reject(new Error("boom"))), []);
  const early = { preHandle: () => log.set({ tenant: "north" }) ?? true };
  await expect(invoke(withInterceptors(inner, [early, requestLog()]), {})).rejects.toThrow("boom");
  expect(lines.at(-1)).toMatchObject({ outcome: "failed", order: "second", tenant: "north" });
});

test.each([
  ["a streaming handler", (body) => withStreamingInterceptors(body, [requestLog(), http()])],
  [
    "a router inside one",
    (body) => withStreamingInterceptors(router([requestLog(), http()]).route("GET /", body).handler, []),
  ],
])("the body of %s logs to its invocation", async (_, wrap) => {
  async function* body() {
    yield "a";
    await save("second");
  }
  await invokeStreaming(wrap(body), httpEvent());
  expect(lines).toMatchObject([{ message: "Saved" }, { outcome: "handled", order: "second" }]);
});

test("outside an invocation it writes a plain line, and keeps nothing", async () => {
  await invoke(withInterceptors(save, []), "second");
  log.set({ lost: true });
  log.warn("Starting", { password: "hunter2" });
  expect(lines.at(-1)).toEqual({
    timestamp: expect.any(String),
    level: "WARN",
    message: "Starting",
    password: "[Redacted]",
  });
});

test("set hides secrets, removes with undefined, and gives way to our own fields", async () => {
  function handler(_event, _context, { state }) {
    state.log.set({ status: "placed", _status: "mine", outcome: "good", apiKey: "k", draft: true, tenantId: "north" });
    state.log.set({ draft: undefined });
  }
  await invoke(withInterceptors(handler, [requestLog(), http()]), httpEvent(), { context: { tenantId: "blue" } });
  expect(lines[0]).toMatchObject({
    status: 204,
    __status: "placed",
    _status: "mine",
    outcome: "handled",
    _outcome: "good",
  });
  expect(lines[0]).toMatchObject({ tenantId: "blue", _tenantId: "north", apiKey: "[Redacted]" });
  expect(lines[0]).not.toHaveProperty("draft");
});

test("the CommonJS build's log finds an invocation of the ES module build", async () => {
  const source = `import { createRequire } from "node:module";
    import { withInterceptors } from "lambda-interceptors";
    import { requestLog } from "lambda-interceptors/observability";
    const { log } = createRequire(process.cwd() + "/")("lambda-interceptors/observability");
    await withInterceptors(async () => log.set({ from: "CommonJS" }), [requestLog()])({}, {});`;
  expect(await inFreshProcess(source)).toMatchObject({ outcome: "handled", from: "CommonJS" });
});

test.each([
  ["requestLog", false],
  ["log", true],
])("a bundle that imports %s has async storage: %s", async (name, expected) => {
  const stdin = { contents: `export { ${name} } from "lambda-interceptors/observability";`, resolveDir: root };
  const { outputFiles } = await build({
    stdin,
    bundle: true,
    write: false,
    format: "esm",
    platform: "node",
    tsconfigRaw: {},
  });
  expect(outputFiles[0].text.includes("AsyncLocalStorage")).toBe(expected);
});

describe("a value's own dimensions", () => {
  const measuring = (use) =>
    invoke(
      withInterceptors(
        (_event, _context, { state }) => use(state.metrics),
        [metrics({ namespace: "S", dimensions: { stage: "a" } })],
      ),
      {},
    );

  test("are for that value alone, over the invocation's", async () => {
    await measuring((set) => {
      for (const [owner, size] of [
        ["ada", 1],
        ["bob", 2],
        ["ada", 3],
      ])
        set.add("Size", size, "Bytes", { owner });
      set.add("Size", 4, undefined, { stage: "b", owner: "" });
      set.add("Runs");
    });
    expect(lines.map(({ _aws, ...values }) => values)).toEqual([
      { stage: "a", owner: "ada", Size: [1, 3] },
      { stage: "a", owner: "bob", Size: 2 },
      { stage: "b", Size: 4 },
      { stage: "a", Runs: 1 },
    ]);
    expect(lines[0]._aws.CloudWatchMetrics[0].Dimensions).toEqual([["stage", "owner"]]);
  });

  test.each([
    [(set) => set.add("A", 1, "Count", { A: "x" })],
    [(set) => set.add("A", 1, "Count", { B: "x" }) ?? set.add("B")],
  ])("cannot have a metric's name (%#)", async (use) => {
    await expect(measuring(use)).rejects.toThrow("is already a");
  });
});
