import { Readable } from "node:stream";
import { HttpError, json, redirect, returns } from "lambda-interceptors/http";
import { z } from "zod";
import { printed, silence } from "../../support/chain.js";
import { behindHttp, send } from "../../support/http.js";

const User = z.object({ id: z.string(), plan: z.string().default("free") });
const stored = { id: "1", passwordHash: "hunter2" };
const answer = (result, options, schema = User) => send(behindHttp(() => result, [returns(schema, options)]));

test.each([
  ["bare data", stored, 201],
  ["json()", json(stored), 201],
  ["json() with a status", json(stored, { status: 202 }), 202],
  ["a proxy result", { statusCode: 200, body: JSON.stringify(stored) }, 200],
  ["a proxy result with an object", { statusCode: 200, body: stored }, 200],
  ["a proxy result in base64", { statusCode: 200, body: btoa(JSON.stringify(stored)), isBase64Encoded: true }, 200],
])("of %s, only the schema's output leaves", async (_, result, status) => {
  const response = await answer(result, { status: 201 });
  expect([response.status, response.json()]).toEqual([status, { id: "1", plan: "free" }]);
});

test("headers are kept, and the schema sees the data as it was before JSON", async () => {
  const result = json({ at: new Date(0) }, { headers: { location: "/1" } });
  const response = await answer(result, {}, z.object({ at: z.date() }));
  expect([response.headers.location, response.json()]).toEqual(["/1", { at: "1970-01-01T00:00:00.000Z" }]);
});

test.each([
  [json({ reason: "taken" }, { status: 409 }), 409],
  [redirect("/"), 302],
  [new HttpError(404), 404],
  [{ statusCode: 204 }, 204],
])("%j is no data, and passes", async (result, status) => {
  expect((await answer(result)).status).toBe(status);
});

test.each([
  ["a mismatch", { id: 1, passwordHash: "hunter2" }, "id"],
  ["nothing", undefined, "The response"],
  ["a stream", Readable.from(["hunter2"]), "must give data or json()"],
  ["text that is no JSON", { statusCode: 200, body: "hunter2" }, "must give data or json()"],
])("%s is a logged 500 that shows no data", async (_, result, logged) => {
  const errors = silence();
  const { status, body } = await answer(result);
  expect([status, printed(errors)]).toEqual([500, expect.stringContaining(logged)]);
  expect(body + printed(errors)).not.toContain("hunter2");
});

test("mistakes are refused when created", () => {
  expect(() => returns()).toThrow("schema must be");
  expect(() => returns(User, { status: 404 })).toThrow("from 200 to 299");
});
