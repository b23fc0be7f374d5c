// What the document tells a client to send is what the route takes.
import { bearerAuth, http, operation, returns, router, validate } from "lambda-interceptors/http";
import { openApi } from "lambda-interceptors/http/openapi";
import { testClient } from "lambda-interceptors/testing";
import * as v from "valibot";
import { z } from "zod";
import { sources } from "../../support/http.js";

const documentOf = (api) => openApi(api, { info: { title: "Shop", version: "1" } });
const apiWith = (key, list) =>
  router([http()]).route(key, list, ({ state: { headers, params, query } }) => ({ headers, params, query }));

describe.each([
  ["Zod", z.object({ "X-Dry-Run": z.string().transform(Number).default(0), "X-Tags": z.array(z.string()) })],
  [
    "Valibot",
    v.object({ "X-Dry-Run": v.optional(v.pipe(v.string(), v.transform(Number)), "0"), "X-Tags": v.array(v.string()) }),
  ],
])("a header schema from %s", (_, headers) => {
  const { handler } = apiWith("GET /", [validate({ headers })]);

  test.each(sources)("is read whatever its letter case, with lists, from %s", async (source) => {
    const response = await testClient(handler).get("/", { source, headers: { "x-DRY-run": "1", "X-Tags": "a, b" } });
    expect(response.json().headers).toMatchObject({ "X-Dry-Run": 1, "X-Tags": ["a", "b"] });
  });

  test("gets a list of one, and its default only for a header that is absent", async () => {
    const response = await testClient(handler).get("/", { headers: { "x-tags": "a" } });
    expect(response.json().headers).toMatchObject({ "X-Dry-Run": 0, "X-Tags": ["a"] });
  });

  test("refuses a request without a required header", async () => {
    expect((await testClient(handler).get("/")).status).toBe(422);
  });
});

test("a header that is wanted as text keeps its commas", async () => {
  const { handler } = apiWith("GET /", [validate({ headers: z.object({ "X-Note": z.string() }) })]);
  const response = await testClient(handler).get("/", { headers: { "x-note": "a, b" } });
  expect(response.json().headers).toEqual({ "X-Note": "a, b" });
});

test("a path parameter that is a list is split at its commas", async () => {
  const client = testClient(
    apiWith("GET /{ids}", [validate({ params: z.object({ ids: z.array(z.coerce.number()) }) })]).handler,
  );
  expect((await client.get("/1,2")).json().params).toEqual({ ids: [1, 2] });
  expect((await client.get("/1,x")).status).toBe(422);
});

describe("with two validates", () => {
  test("a parameter is published with the limits of both", async () => {
    const limit = (schema) => validate({ query: z.object({ limit: schema }) });
    const api = apiWith("GET /", [limit(z.coerce.number().min(5).max(10)), limit(z.coerce.number().max(50))]);
    const [{ schema }] = documentOf(api).paths["/"].get.parameters;
    expect(schema.allOf).toMatchObject([{ minimum: 5, maximum: 10 }, { maximum: 50 }]);
    expect((await testClient(api.handler).get("/?limit=20")).status).toBe(422);
  });

  test("the second may be written for a path's text, or for the first one's output", async () => {
    const id = (schema) => validate({ params: z.object({ id: schema }) });
    const asNumber = z.string().transform(Number);
    const forText = testClient(apiWith("GET /{id}", [id(asNumber), id(asNumber)]).handler);
    const forOutput = testClient(apiWith("GET /{id}", [id(asNumber), id(z.number().max(9))]).handler);
    expect((await forText.get("/7")).json().params).toEqual({ id: 7 });
    expect((await forOutput.get("/7")).json().params).toEqual({ id: 7 });
    expect((await forOutput.get("/70")).status).toBe(422);
  });
});

test("a pattern's expression is published beside its parameter's schema", () => {
  const api = apiWith("GET /{id:[a-z]+}", [validate({ params: z.object({ id: z.string().max(3) }) })]);
  const [{ schema }] = documentOf(api).paths["/{id}"].get.parameters;
  expect(schema).toEqual({ type: "string", pattern: "^(?:[a-z]+)$", maxLength: 3 });
});

test.each([
  ["Token", { type: "apiKey", in: "header", name: "Authorization" }],
  ["Basic", { type: "http", scheme: "basic" }],
])("the scheme %s is described so that a generated client sends it", (scheme, expected) => {
  const api = apiWith("GET /", [bearerAuth({ scheme, verify: () => ({}) })]);
  expect(Object.values(documentOf(api).components.securitySchemes)).toMatchObject([expected]);
});

test("a public route says that it needs no security", () => {
  expect(documentOf(apiWith("GET /", [])).paths["/"].get.security).toEqual([]);
});

test("problemSchema describes the errors, and is refused without formatProblem", () => {
  const problemSchema = z.object({ errors: z.array(z.string()) });
  const formatProblem = ({ title }) => ({ errors: [title] });
  const api = router([http({ formatProblem, problemSchema })]).route("GET /", () => 1);
  const { content } = documentOf(api).paths["/"].get.responses[500];
  expect(content["application/json"].schema.required).toEqual(["errors"]);
  expect(() => http({ problemSchema })).toThrow("problemSchema describes formatProblem");
});

test("a hidden route is served but not published, and a route can come out of a hidden group", async () => {
  const api = router([http()]);
  const internal = api.group("/internal", [operation({ hidden: true })]);
  internal.route("ANY /**", () => "served").route("GET /health", [operation({ hidden: false })], () => "ok");
  expect(Object.keys(documentOf(api).paths)).toEqual(["/internal/health"]);
  expect(documentOf(api)).not.toHaveProperty("x-omitted-routes");
  expect((await testClient(api.handler).get("/internal/jobs")).body).toBe("served");
});

test("a 204 is declared and sent without a body", async () => {
  const api = router([http()]).route("DELETE /", [returns(z.void(), { status: 204 })], () => {});
  const { responses } = documentOf(api).paths["/"].delete;
  expect(responses[204]).toEqual({ description: "Success" });
  expect(responses).not.toHaveProperty("200");
  expect(await testClient(api.handler).delete("/")).toMatchObject({ status: 204, body: "" });
});
