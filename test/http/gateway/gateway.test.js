import { withInterceptors } from "lambda-interceptors";
import { gatewayAuth } from "lambda-interceptors/http";
import { invoke } from "lambda-interceptors/testing";
import { printed, silence } from "../../support/chain.js";
import { behindHttp, send } from "../../support/http.js";

const handler = behindHttp(({ user }) => user, [gatewayAuth()]);
const userFor = async (source, authorizer) => (await send(handler, { source, authorizer })).json();
const gateways = ["rest", "http-api-v1", "http-api-v2"];

test.each([
  ["rest", { "cognito:groups": "non-admin,staff", exp: "Tue Jun 18 15:00:04 UTC 2024" }],
  ["http-api-v1", { "cognito:groups": "[non-admin staff]", exp: "1718722804" }],
  ["http-api-v2", { "cognito:groups": "[non-admin staff]", exp: "1718722804" }],
])("a Cognito user reads the same from %s", async (source, claims) => {
  expect(await userFor(source, { claims: { sub: "ada", scope: "read write", ...claims } })).toMatchObject({
    kind: "jwt",
    id: "ada",
    claims: { exp: "1718722804" },
    scopes: ["read", "write"],
    groups: ["non-admin", "staff"],
  });
});

const ids = ["0a1b2c3d-0000-4000-8000-000000000001", "0a1b2c3d-0000-4000-8000-000000000002"];

test.each([
  ["http-api-v2", { "cognito:groups": "[x,admin]" }, ["x,admin"]],
  ["http-api-v2", { "cognito:groups": "[]" }, []],
  ["http-api-v2", { "cognito:groups": ["a b", "c"] }, ["a b", "c"]],
  ["rest", { "cognito:groups": "[admin]" }, ["[admin]"]],
  ["rest", { "cognito:groups": "[a, b]" }, ["a", "b"]],
  ["http-api-v2", { groups: "[not admin]" }, []],
  ["http-api-v2", { groups: "not admin" }, ["not admin"]],
  ["http-api-v2", { groups: "[admin]" }, ["admin"]],
  ["http-api-v2", { groups: `[${ids.join(" ")}]` }, ids],
  ["http-api-v2", {}, []],
])("from %s, %j is the groups %j", async (source, claims, groups) => {
  expect((await userFor(source, { claims: { sub: "ada", ...claims } })).groups).toEqual(groups);
});

test.each([
  [{ claims: { sub: "a", scope: "x" }, scopes: ["read", "write"] }],
  [{ claims: { sub: "a", scp: "[read write]" } }],
  [{ principalId: "a", scopes: '["read","write"]' }],
])("%j has two scopes", async (authorizer) => {
  expect((await userFor("http-api-v2", authorizer)).scopes).toEqual(["read", "write"]);
});

test.each([...gateways, "function-url"])(
  "an IAM caller reads the same from %s, without the access key",
  async (source) => {
    const userArn = "arn:aws:iam::123456789012:user/ada";
    expect(await userFor(source, { iam: { userArn, accessKey: "AKIA" } })).toEqual({
      kind: "iam",
      id: userArn,
      claims: { userArn, accountId: "123456789012" },
      scopes: [],
      groups: [],
    });
  },
);

test("the users of an identity pool do not share their role's id", async () => {
  const iam = { userArn: "arn:aws:sts::1:assumed-role/Pool/x", cognitoIdentity: { identityId: "us-east-1:7" } };
  expect((await userFor("http-api-v2", { iam })).id).toBe("us-east-1:7");
});

test("a context with no principal lets the caller in, but has no id to share", async () => {
  const errors = silence();
  const authorizer = { lambda: { tenant: "blue" } };
  expect((await userFor("http-api-v2", authorizer)).claims).toEqual({ tenant: "blue" });
  expect(
    (
      await send(
        behindHttp(({ user }) => user.id, [gatewayAuth()]),
        { authorizer },
      )
    ).status,
  ).toBe(500);
  expect(printed(errors)).toContain("put a principalId in the authorizer's context");
});

test.each([
  [{ lambda: null }],
  [{ claims: {} }],
  [{ claims: "sub" }],
  [{ iam: { userArn: null } }],
  [{ iam: { userArn: "offlineContext_userArn" } }],
])("%j is no verdict", async (authorizer) => {
  for (const source of gateways) expect((await userFor(source, authorizer)).status).toBe(401);
});

test("on a WebSocket it needs no http(), and elsewhere it does", async () => {
  const alone = withInterceptors((_event, _context, { state }) => state.user.id, [gatewayAuth()]);
  const message = (authorizer) => ({ requestContext: { connectionId: "1", authorizer } });
  expect([await invoke(alone, message({ principalId: "ada" })), await invoke(alone, message())]).toEqual([
    "ada",
    { statusCode: 401 },
  ]);
  await expect(invoke(alone, { Records: [] })).rejects.toThrow("needs http()");
  expect(() => gatewayAuth({ scopes: ["admin"] })).toThrow("takes no options");
});
