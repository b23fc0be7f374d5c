import { toStandardJsonSchema } from "@valibot/to-json-schema";
import { when } from "lambda-interceptors";
import * as web from "lambda-interceptors/http";
import { multipartBody } from "lambda-interceptors/http/multipart";
import { openApi } from "lambda-interceptors/http/openapi";
import { idempotent, memoryStore } from "lambda-interceptors/idempotency";
import * as v from "valibot";
import { z } from "zod";

const { authorize, bearerAuth, formBody, http, jsonBody, mapped, operation, returns, router, validate } = web;
const info = { title: "Test", version: "1" };
const login = bearerAuth({ verify: () => ({}) });
const documentOf = (list, key = "POST /things") =>
  openApi(
    router([http()]).route(key, list, () => 1),
    { info },
  );
const described = (list, key) => Object.values(Object.values(documentOf(list, key).paths)[0])[0];

test("an operation has what each of its interceptors adds", () => {
  const list = [
    operation({ summary: "Replace", tags: ["things"], operationId: "replace", errors: [404] }),
    login,
    authorize(() => true),
    validate({
      params: z.object({ id: z.coerce.number() }),
      query: z.object({ dry: z.string().optional() }),
      headers: z.object({ "x-shop": z.string(), authorization: z.string() }),
    }),
    jsonBody(z.object({ name: z.string().default("a") })),
    returns(z.object({ name: z.string().default("a") }), { status: 201 }),
  ];
  const { parameters, requestBody, responses, ...rest } = described(list, "PUT /{shop:[a-z]+}/{id}");
  expect(rest).toEqual({ summary: "Replace", tags: ["things"], operationId: "replace", security: [{ bearer: [] }] });
  expect(parameters.toSorted((a, b) => a.name.localeCompare(b.name))).toEqual([
    { name: "dry", in: "query", required: false, schema: { type: "string" } },
    { name: "id", in: "path", required: true, schema: { type: "number" } },
    { name: "shop", in: "path", required: true, schema: { type: "string", pattern: "^(?:[a-z]+)$" } },
    { name: "x-shop", in: "header", required: true, schema: { type: "string" } },
  ]);
  expect(Object.keys(responses).join(" ")).toBe("201 400 401 403 404 413 415 422 500 504");
  expect(responses[401].content).toEqual({
    "application/problem+json": { schema: { $ref: "#/components/schemas/Problem" } },
  });
  // A field with a default may be left out of a request, and is in every response.
  expect([requestBody.required, requestBody.content["application/json"].schema.required]).toEqual([true, undefined]);
  expect(responses[201].content["application/json"].schema.required).toEqual(["name"]);
});

test("bodies have their media types, and are optional if the schema takes none", () => {
  expect(described([formBody(z.object({}).optional())]).requestBody).toMatchObject({
    required: false,
    content: { "application/x-www-form-urlencoded": {} },
  });
});

test.each([
  ["Zod", z.object({ note: z.string(), scan: z.object({ filename: z.string(), bytes: z.instanceof(Uint8Array) }) })],
  ["Valibot", toStandardJsonSchema(v.object({ note: v.string(), scan: v.object({ bytes: v.instance(Uint8Array) }) }))],
])("an upload in %s is bytes to the client", (_, schema) => {
  expect(described([multipartBody(schema)]).requestBody.content["multipart/form-data"].schema.properties).toMatchObject(
    {
      note: { type: "string" },
      scan: { type: "string", format: "binary" },
    },
  );
});

test("idempotent, conditional and a user's own interceptor say what they add", () => {
  const limit = { preHandle: () => true, openApi: { responses: { 429: "Too many" } } };
  const { responses } = described([limit, idempotent({ store: memoryStore(), key: () => 1 })]);
  expect([responses[429].description, 409 in responses]).toEqual(["Too many", true]);
  expect(described([web.conditional()], "GET /").responses).toHaveProperty("304");
});

test("what is under mapped counts where it runs, and is optional where it only may", () => {
  const api = router([http(), mapped(login, { include: ["/admin/**", "/files/*.key"], exclude: ["/admin/login"] })]);
  for (const path of ["/admin/users", "/admin/login", "/open", "/files/{name}"]) api.get(path, () => 1);
  api.get("/maybe", () => 1, [when(() => true, login)]);
  const security = Object.entries(openApi(api, { info }).paths).map(([path, { get }]) => [path, get.security]);
  expect(Object.fromEntries(security)).toEqual({
    "/admin/users": [{ bearer: [] }],
    "/admin/login": [],
    "/open": [],
    "/files/{name}": [{ bearer: [] }, {}],
    "/maybe": [{ bearer: [] }, {}],
  });
});

test("references are hoisted, and data that looks like one is left alone", () => {
  const Tree = z.object({
    link: z.object({ $ref: z.string() }).default({ $ref: "#" }),
    get children() {
      return z.array(Tree);
    },
  });
  const { paths, components } = documentOf([jsonBody(Tree)]);
  const { schema } = paths["/things"].post.requestBody.content["application/json"];
  const { link, children } = components.schemas[schema.$ref.split("/").at(-1)].properties;
  expect([children.items, link.default]).toEqual([schema, { $ref: "#" }]);
});

test("routes that OpenAPI cannot express are named", () => {
  const api = router([http()], { basePath: "/v1" });
  for (const key of ["ANY /a", "GET /b/**", "GET /c/*.png", "GET /d/{x}", "PUT /d/{y}"]) api.route(key, () => 1);
  const document = openApi(api, { info });
  expect(document["x-omitted-routes"].map(({ route }) => route)).toEqual(["ANY /a", "GET /b/**", "GET /c/*.png"]);
  expect([Object.keys(document.paths), document.paths["/d/{x}"].put.parameters[0].name]).toEqual([["/d/{x}"], "x"]);
  expect(document.servers).toEqual([{ url: "/v1" }]);
});

test.each([
  [[jsonBody(v.object({}))], /POST \/things: .* body .*toStandardJsonSchema/],
  [[returns(z.object({ at: z.date() }))], /POST \/things: .* response .*a string for a date/],
  [[validate({ query: z.record(z.string(), z.string()) })], /POST \/things: .* query names no parameters/],
])("a schema that cannot be described is an error with its route and its cure", (list, message) => {
  expect(() => documentOf(list)).toThrow(message);
});

test("other mistakes are refused", () => {
  const api = router([http()]);
  for (const key of ["GET /a", "GET /b"]) api.route(key, [operation({ operationId: "read" })], () => 1);
  expect(() => openApi(api, { info })).toThrow("GET /b: its operationId read is also that of GET /a");
  expect(() => openApi(api.handler, { info })).toThrow("a router, and not its handler");
  expect(() => openApi(api, {})).toThrow("info must be");
});
