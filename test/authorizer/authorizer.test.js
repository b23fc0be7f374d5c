import { exceptionHandler, withInterceptors } from "lambda-interceptors";
import { authorizer } from "lambda-interceptors/authorizer";
import { authorize, bearerAuth, gatewayAuth, HttpError, json, mapped } from "lambda-interceptors/http";
import { authorizerEvent, httpEvent, invoke } from "lambda-interceptors/testing";
import { printed, silence, throwing } from "../support/chain.js";
import { behindHttp, send } from "../support/http.js";

const kinds = ["rest-token", "rest", "http-api-v1", "http-api-v2", "websocket"];
const guards = [
  bearerAuth({ verify: (id) => id !== "bad" && { id } }),
  authorize(({ state }) => state.user.id !== "eve"),
];
const principal = (_event, _context, { state }) => ({ principalId: state.user.id });
const eventFor = (id, init) =>
  authorizerEvent({ path: "/orders/1", headers: { Authorization: `Bearer ${id}` }, ...init });
const ask = (event, { options, handler = principal, before = [], after = [] } = {}) =>
  invoke(withInterceptors(handler, [...before, authorizer(options), ...guards, ...after]), event);
const statementOf = async (...parameters) => (await ask(...parameters)).policyDocument.Statement[0];
const stage = "arn:aws:execute-api:us-east-1:123456789012:abcdef1234/$default";

describe.each(kinds)("%s", (source) => {
  test("a principal is allowed this one request, and a 403 denies", async () => {
    const event = eventFor("ada", { source });
    const statement = { Action: "execute-api:Invoke", Effect: "Allow", Resource: event.routeArn ?? event.methodArn };
    expect(await ask(event)).toMatchObject({
      principalId: "ada",
      policyDocument: { Version: "2012-10-17", Statement: [statement] },
    });
    expect(await statementOf(eventFor("eve", { source }))).toEqual({ ...statement, Effect: "Deny" });
  });

  test("a 401 fails with exactly Unauthorized, which no earlier interceptor can answer", async () => {
    const before = [exceptionHandler(Error, () => ({ principalId: "anyone" }))];
    await expect(ask(eventFor("bad", { source }), { before })).rejects.toThrow(/^Unauthorized$/);
    const handler = throwing(new HttpError(401, "Expired"));
    await expect(ask(eventFor("ada", { source }), { before, handler })).rejects.toThrow(/^Unauthorized$/);
  });
});

test("a simple response is for payload 2.0 alone", async () => {
  const options = { response: "simple" };
  expect(await ask(eventFor("ada"), { options })).toEqual({ isAuthorized: true, context: { principalId: "ada" } });
  expect(await ask(eventFor("eve"), { options })).toEqual({ isAuthorized: false });
  await expect(ask(eventFor("ada", { source: "rest" }), { options })).rejects.toThrow("only to payload 2.0");
});

test.each([
  ["nothing", () => {}, "principalId must be"],
  ["true", () => true, "principalId must be"],
  ["an empty id", () => ({ principalId: "" }), "principalId must be"],
  ["a refusal by hand", () => ({ principalId: "a", isAuthorized: false }), "unknown option isAuthorized"],
  ["a policy by hand", () => ({ principalId: "a", policyDocument: {} }), "unknown option policyDocument"],
  ["a 200", () => json({ principalId: "a" }), "was a 200"],
  ["a crash", throwing(new Error("down")), "down"],
  ["an AWS error with a status", throwing(Object.assign(new Error("denied"), { statusCode: 403 })), "denied"],
])("%s from the handler fails the invocation", async (_, handler, message) => {
  await expect(ask(eventFor("ada"), { handler })).rejects.toThrow(message);
});

test("an error that is resolved into a principal allows nothing", async () => {
  const after = [{ resolveError: () => ({ principalId: "guest" }) }];
  await expect(ask(eventFor("ada"), { after, handler: throwing(new Error("down")) })).rejects.toThrow("down");
});

test.each([
  ["api", `${stage}/*`],
  [
    ["GET /orders/*", "* /cart"],
    [
      `${stage}/GET/orders/*`,
      ...["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"].map((method) => `${stage}/${method}/cart`),
    ],
  ],
  [({ principalId }) => (principalId === "ada" ? ["GET /"] : "api"), `${stage}/GET/`],
])("resources %j allows %j, whatever the path", async (resources, Resource) => {
  const event = eventFor("ada", { path: "/a:b/*/c" });
  expect(await statementOf(event, { options: { resources } })).toMatchObject({ Effect: "Allow", Resource });
});

test.each(["/*", "/orders/?", "/$" + "{aws:username}", `/${"a".repeat(600)}`])(
  "path %# cannot widen a policy",
  async (path) => {
    const errors = silence();
    const { Effect, Resource } = await statementOf({ ...eventFor("ada"), routeArn: `${stage}/GET${path}` });
    expect([Effect, Resource, printed(errors)]).toEqual([
      "Deny",
      `${stage}/*`,
      expect.stringContaining("choose other resources"),
    ]);
  },
);

test("mapped reads the method and path of a token's event", async () => {
  const after = [
    mapped(
      authorize(() => false),
      { include: ["/admin/**"], methods: ["DELETE"] },
    ),
  ];
  const effectOf = async (method) =>
    (await statementOf(eventFor("ada", { source: "rest-token", method, path: "/admin/a:b" }), { after })).Effect;
  expect([await effectOf("GET"), await effectOf("DELETE")]).toEqual(["Allow", "Deny"]);
});

test.each(["rest", "http-api-v1", "http-api-v2"])("gatewayAuth reads back the context from %s", async (source) => {
  const context = {
    isAdmin: false,
    level: 2,
    name: '["admin"]',
    groups: ["non admin"],
    scopes: ["read"],
    shop: { id: 1 },
    boss: null,
  };
  const answer = await ask(eventFor("ada", { source }), { handler: () => ({ principalId: "ada", context }) });
  const isText = Object.values(answer.context).every((value) => typeof value === "string");
  const passedOn = source === "rest" ? { ...answer.context, principalId: answer.principalId } : answer.context;
  const backend = behindHttp(({ user }) => user, [gatewayAuth()]);
  const user = (await send(backend, { source, authorizer: passedOn })).json();
  expect(user).toEqual({ kind: "lambda", id: "ada", claims: context, groups: ["non admin"], scopes: ["read"] });
  expect(isText).toBe(true);
});

test("mistakes are refused", async () => {
  expect(() => authorizer({ resources: "*" })).toThrow("resources must be");
  expect(() => authorizer({ response: "simple", resources: "api" })).toThrow("has no resources");
  await expect(ask(httpEvent())).rejects.toThrow("expected an authorizer event");
  const handler = () => ({ principalId: "a", context: { jsonKeys: "[]" } });
  await expect(ask(eventFor("ada", { source: "rest" }), { handler })).rejects.toThrow("jsonKeys is reserved");
});
