import { withInterceptors } from "lambda-interceptors";
import { bearerAuth, csrf, gatewayAuth, http, router } from "lambda-interceptors/http";
import { openApi } from "lambda-interceptors/http/openapi";
import { webhookSignature } from "lambda-interceptors/http/webhook";
import { requestLog } from "lambda-interceptors/observability";
import { silence } from "../../support/chain.js";
import { behindHttp, send } from "../../support/http.js";

const verify = (token) => token === "s3cret/token" && { id: "ada" };
const fromCookie = (request) => request.cookies.sid;
const call = (options, request) =>
  send(
    behindHttp(({ user }) => ({ user }), [bearerAuth({ verify, ...options })]),
    request,
  );
const sending = (authorization) => ({ headers: { authorization } });

test.each([
  [{ scheme: "Token" }, sending("token s3cret/token"), 200, "ada"],
  [{ scheme: "Token" }, sending("Bearer s3cret/token"), 401],
  [{ token: fromCookie }, { cookies: { sid: "s3cret/token" } }, 200, "ada"],
  [{ token: fromCookie }, sending("Bearer s3cret/token"), 401],
  [{ token: (request) => request.header("x-pass") }, { headers: { "X-Pass": "Bearer s3cret/token" } }, 200, "ada"],
  [{ token: (request) => request.query.get("pass") }, {}, 401],
  [{ optional: true }, {}, 200],
  [{ optional: true }, sending("Basic YTpi"), 200],
  [{ optional: true }, sending("Bearer s3cret/token"), 200, "ada"],
  [{ optional: true }, sending("Bearer wrong"), 401],
  [{ optional: true }, sending("Bearer"), 401],
  [{ optional: true }, sending(["Basic YTpi", "Bearer s3cret/token"]), 401],
  [{ optional: true, token: fromCookie }, { cookies: { sid: "" } }, 200],
])("with %o, %j is a %i", async (options, request, status, id = undefined) => {
  const response = await call(options, request);
  expect([response.status, response.json().user?.id]).toEqual([status, id]);
});

test("the challenge names the scheme", async () => {
  expect((await call({ scheme: "Token" })).headers["www-authenticate"]).toBe("Token");
});

test("an async token function is a 500, and no token", async () => {
  silence();
  expect((await call({ optional: true, token: async () => "a" })).status).toBe(500);
});

test("no token or signature reaches the logged payloads, whatever carries it", async () => {
  const lines = [];
  const log = requestLog({ payloads: true, write: (...line) => lines.push(line) });
  const login = bearerAuth({ verify, token: (request) => request.query.get("pass") });
  const headers = { "x-other": "eyJhbGciOiJub25lIn0.s3cret.sig", "stripe-signature": "t=1,v1=s3cret" };
  const handler = withInterceptors(() => 1, [log, http(), login]);
  expect((await send(handler, { query: { pass: "s3cret/token" }, headers })).status).toBe(200);
  expect(JSON.stringify(lines)).toContain("rawQueryString");
  expect(JSON.stringify(lines)).not.toContain("s3cret");
});

describe("in OpenAPI", () => {
  function described(guard) {
    const api = router([http(), guard]).route("POST /", () => 1);
    const { paths, components } = openApi(api, { info: { title: "Test", version: "1" } });
    const { security = [], responses } = paths["/"].post;
    return { schemes: security.map((each) => components.securitySchemes[Object.keys(each)[0]]), responses };
  }
  const inHeader = (name) => ({ type: "apiKey", in: "header", name });

  test.each([
    [bearerAuth({ verify, scheme: "Token", optional: true }), 401, [inHeader("Authorization"), undefined]],
    [
      bearerAuth({ verify, token: (request) => request.cookies.sid ?? request.header("x-pass").trim() }),
      401,
      [{ type: "apiKey", in: "cookie", name: "sid" }, inHeader("x-pass")],
    ],
    [gatewayAuth(), 401, [inHeader("Authorization")]],
    [webhookSignature({ scheme: "stripe", secret: "s" }), 401, [inHeader("Stripe-Signature")]],
    [csrf(), 403, []],
  ])("guard %# says what it asks for", (guard, status, schemes) => {
    expect(described(guard)).toMatchObject({ schemes, responses: { [status]: {} } });
  });

  test("a token function that cannot be read is an error", () => {
    expect(() => described(bearerAuth({ verify, token: () => "a" }))).toThrow("reads no cookie, header or query");
  });
});
