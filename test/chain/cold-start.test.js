import { jest } from "@jest/globals";
import { sqsEvent } from "lambda-interceptors/testing";

/** The library as a new process would have it. */
async function loadAfresh(entry) {
  let library;
  await jest.isolateModulesAsync(async () => {
    library = await import(entry);
  });
  return library;
}

afterEach(() => {
  delete process.env.AWS_LAMBDA_INITIALIZATION_TYPE;
});

test.each([
  [undefined, true],
  ["on-demand", true],
  ["provisioned-concurrency", false],
])("when Lambda starts a process as %s, coldStart is first %s and then false", async (type, first) => {
  if (type) process.env.AWS_LAMBDA_INITIALIZATION_TYPE = type;
  const { withInterceptors } = await loadAfresh("lambda-interceptors");
  const handler = withInterceptors((_event, _context, { coldStart }) => coldStart, []);
  expect([await handler({}, {}), await handler({}, {})]).toEqual([first, false]);
});

test("all the records of the first batch share its cold start", async () => {
  const { eachRecord } = await loadAfresh("lambda-interceptors/batch");
  const seen = [];
  const handler = eachRecord((_record, _context, { coldStart }) => seen.push(coldStart));
  for (const _ of [1, 2]) await handler(sqsEvent([{ body: 1 }, { body: 2 }]), {});
  expect(seen).toEqual([true, true, false, false]);
});
