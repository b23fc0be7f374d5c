import { withInterceptors } from "lambda-interceptors";
import { eachRecord } from "lambda-interceptors/batch";
import { invoke, sqsEvent } from "lambda-interceptors/testing";
import { silence } from "../support/chain.js";

test.each([
  ["a copy of the record fails it", (record) => ({ ...record }), 1],
  ["another event is data", ({ body }) => ({ body }), 0],
])("two chains down, an Error that is returned for %s", async (_, eventFrom, failures) => {
  silence();
  const innermost = withInterceptors(() => new Error("Returned"), []);
  const middle = withInterceptors(async (record, context) => void (await innermost(eventFrom(record), context)), []);
  const report = await invoke(eachRecord(middle), sqsEvent([{ body: 1 }]));
  expect(report.batchItemFailures).toHaveLength(failures);
});
