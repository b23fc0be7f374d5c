import { jest } from "@jest/globals";
import { withInterceptors } from "lambda-interceptors";
import { eachRecord } from "lambda-interceptors/batch";
import { bearerAuth, http } from "lambda-interceptors/http";
import { log, requestLog } from "lambda-interceptors/observability";
import { invoke, sqsEvent, testClient } from "lambda-interceptors/testing";

function recording(options) {
  const lines = [];
  return { lines, logging: requestLog({ ...options, write: (_level, _message, fields) => lines.push(fields) }) };
}

test("requestLog's fields are on every line, a record's too, with their secrets hidden", async () => {
  const { lines, logging } = recording({ fields: { service: "shop", apiKey: "a" } });
  await invoke(
    withInterceptors(
      eachRecord(() => log.info("a")),
      [logging],
    ),
    sqsEvent([{ body: 1 }]),
  );
  expect(lines).toMatchObject(Array(2).fill({ service: "shop", apiKey: "[Redacted]" }));
});

test("log.set outside an invocation warns once, and names them", () => {
  const warn = jest.spyOn(console, "warn").mockImplementation(() => {});
  for (const _ of [1, 2]) log.set({ service: "shop" });
  expect(warn.mock.calls).toEqual([[expect.stringContaining("requestLog({ fields })")]]);
});

test("a field that is set around a batch reaches a record's own requestLog, which may hide it", async () => {
  const { lines, logging } = recording({ redact: ["iban"] });
  const records = eachRecord(() => {}, [logging]);
  await invoke(
    withInterceptors((...given) => log.set({ job: "a", iban: "b" }) ?? records(...given), []),
    sqsEvent([{ body: 1 }]),
  );
  expect(lines).toMatchObject([{ job: "a", iban: "[Redacted]" }]);
});

test("hiding a short token does not take a payload past its limit", async () => {
  const { lines, logging } = recording({ payloads: true });
  const handler = withInterceptors(() => {}, [logging, http(), bearerAuth({ verify: () => false })]);
  await testClient(handler).post("/", {
    headers: { authorization: "Bearer e" },
    body: Array(40).fill("e ".repeat(200)),
  });
  expect(JSON.stringify(lines[0].event).length).toBeLessThan(2 * 16_384);
});
