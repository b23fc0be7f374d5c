// The recipes in docs/batch.md.
import { eventBridgeEvent, invoke, sqsEvent } from "lambda-interceptors/testing";
import { silence } from "../support/chain.js";
import { importSample } from "../support/samples.js";
import { captureLines } from "../support/stdout.js";

let lines;
beforeEach(() => {
  silence();
  lines = captureLines();
});
const failedIn = async (handler, bodies) =>
  (await invoke(handler, sqsEvent(bodies.map((body) => ({ body }))))).batchItemFailures.map(
    ({ itemIdentifier }) => itemIdentifier,
  );

test("a bad payload is dropped, and a crash is retried", async () => {
  const { handler } = await importSample("exceptionHandler(PayloadError");
  expect(await failedIn(handler, ["{cut short", { orderId: "unknown" }, { orderId: "42" }])).toEqual(["message-1"]);
  expect(lines.filter(({ message }) => message === "Dropped")).toMatchObject([{ recordId: "message-0" }]);
});

test("one decision for a whole batch leaves every record for a retry", async () => {
  const { handler } = await importSample("const unlessPaused");
  expect(await failedIn(handler, [1, 2])).toEqual([]);
  process.env.PAUSED = "true";
  await expect(failedIn(handler, [1, 2]).finally(() => delete process.env.PAUSED)).rejects.toThrow("paused");
});

test("an EventBridge event inside SQS gives its detail", async () => {
  const { handler } = await importSample("const OrderPlaced");
  const placed = eventBridgeEvent({ detailType: "OrderPlaced", detail: { orderId: "42" } });
  expect(await failedIn(handler, [placed, { orderId: "bare" }])).toEqual(["message-1"]);
  expect(lines[0]).toMatchObject({ orderId: "42" });
});

test.each([
  ["WarehouseBusy", { orderId: "42" }],
  ["PayloadError", {}],
])("Step Functions would see the name %s", async (name, event) => {
  const { handler } = await importSample("class WarehouseBusy");
  await expect(invoke(handler, event)).rejects.toMatchObject({ name });
});
