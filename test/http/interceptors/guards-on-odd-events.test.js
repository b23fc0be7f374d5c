// Each guard under the events that hide something from it.
import { createHmac } from "node:crypto";
import { withInterceptors } from "lambda-interceptors";
import { authorizer } from "lambda-interceptors/authorizer";
import { authorize, csrf, http, mapped, router } from "lambda-interceptors/http";
import { webhookSignature } from "lambda-interceptors/http/webhook";
import { authorizerEvent, httpEvent, invoke } from "lambda-interceptors/testing";
import { printed, silence } from "../../support/chain.js";
import { behindHttp, send } from "../../support/http.js";
import { importSample } from "../../support/samples.js";
import { signedHeaders, webhookSecret } from "../../support/signing.js";

beforeEach(() => silence());
const refusing = () => authorize(() => false);

async function effectOf(guard, event) {
  const answer = await invoke(
    withInterceptors(() => ({ principalId: "ada" }), [authorizer(), guard]),
    event,
  );
  return answer.policyDocument.Statement[0].Effect;
}

describe("csrf", () => {
  const guard = csrf({ trustedOrigins: ["https://app.example"] });

  test.each([
    ["https://app.example", "Allow"],
    ["https://other.example", "Deny"],
    ["null", "Deny"],
    [undefined, "Allow"],
  ])("judges a WebSocket's $connect from %s: %s", async (origin, effect) => {
    expect(
      await effectOf(guard, authorizerEvent({ source: "websocket", headers: { origin, host: "ws.example" } })),
    ).toBe(effect);
  });

  test("judges a handshake that comes as a request", async () => {
    const headers = { upgrade: "WebSocket", origin: "https://other.example" };
    expect(
      (
        await send(
          behindHttp(() => 1, [guard]),
          { source: "alb", headers },
        )
      ).status,
    ).toBe(403);
  });

  test("refuses a write in a token authorizer, and logs why", async () => {
    expect(await effectOf(guard, authorizerEvent({ source: "rest-token", method: "POST" }))).toBe("Deny");
    expect(printed(console.error)).toContain("use the type REQUEST");
  });

  test("refuses a write in an event with no headers", async () => {
    const event = { httpMethod: "POST", path: "/", headers: null };
    expect(
      (
        await invoke(
          behindHttp(() => 1, [guard]),
          event,
        )
      ).statusCode,
    ).toBe(403);
  });
});

describe("mapped behind a custom domain", () => {
  const onDomain = (event) => ({ ...event, path: `/v1${event.path}`, rawPath: event.rawPath && `/v1${event.rawPath}` });

  describe.each(["rest", "http-api-v1", "http-api-v2"])("in an authorizer for %s", (source) => {
    test.each([
      [{ include: ["/admin/**"] }, "/admin/users", "Deny"],
      [{ include: ["/admin/**"] }, "/%61dmin/a%2Fb", "Deny"],
      [{ include: ["/v1/admin/**"] }, "/admin/users", "Deny"],
      [{ include: ["/admin/**"] }, "/orders", "Allow"],
      [{ exclude: ["/v1/**"] }, "/admin/users", "Deny"],
      [{ exclude: ["/health", "/v1/health"] }, "/health", "Allow"],
    ])("%j at %s: %s", async (mapping, path, effect) => {
      expect(await effectOf(mapped(refusing(), mapping), onDomain(authorizerEvent({ source, path })))).toBe(effect);
    });
  });

  test.each([
    [{ include: ["/admin/**"] }, "admin/users", 403],
    [{ include: ["/admin/**"] }, "orders", 200],
    [{ exclude: ["/v1/health"] }, "health", 200],
  ])("behind a REST API with no router, %j at %s is a %i", async (mapping, proxy, status) => {
    const event = {
      ...httpEvent({ source: "rest", path: `/v1/${proxy}` }),
      resource: "/{proxy+}",
      pathParameters: { proxy },
    };
    expect(
      (
        await invoke(
          behindHttp(() => 1, [mapped(refusing(), mapping)]),
          event,
        )
      ).statusCode,
    ).toBe(status);
  });
});

describe("a router's warnings about mapped", () => {
  async function warningsFor(mapping, keys, options) {
    const warned = silence("warn");
    const api = router([http(), mapped(refusing(), mapping)], options);
    for (const key of keys) api.route(key, () => 1);
    for (const _ of [1, 2]) await send(api.handler);
    return warned.mock.calls.flat();
  }

  test.each([
    [
      { include: ["/data/*"] },
      ["GET /health", "GET /data/notes/{id}"],
      /include \/data\/\* .* GET \/data\/notes\/\{id\}/,
    ],
    [{ include: ["/health", "/Admin/**"] }, ["GET /health", "GET /admin"], /include \/Admin/],
    [{ exclude: ["/**/*.css"] }, ["GET /orders/{id}"], /exclude \/\*\*\/\*\.css .* GET \/orders\/\{id\}/],
    [{ exclude: ["/**/health"] }, ["GET /orders/{id}"], /exclude \/\*\*\/health/],
    [{ exclude: ["/*.png"] }, ["GET /{path+}"], /exclude \/\*\.png/],
  ])("%j with %j gets one", async (mapping, keys, warning) => {
    expect(await warningsFor(mapping, keys)).toEqual([expect.stringMatching(warning)]);
  });

  test.each([
    [{ include: ["/data/**"] }, ["GET /data/notes/{id}"]],
    [{ include: ["/orders/7"] }, ["GET /orders/{id}"]],
    [{ include: ["/a/b/c"] }, ["$default"]],
    [{ include: ["/shop/orders/**"] }, ["GET /orders"]],
    [
      { exclude: ["/**/*.css"] },
      ["GET /orders", "GET /orders/{id:\\d+}", "GET /orders/{id}/items", "GET /styles/{name}.css"],
    ],
    [
      { exclude: ["/assets/**", "/orders/featured", "/docs/*"] },
      ["GET /assets/{path+}", "GET /orders/{id}", "GET /docs/{page}"],
    ],
  ])("%j with %j gets none", async (mapping, keys) => {
    expect(await warningsFor(mapping, keys, { basePath: "/shop" })).toEqual([]);
  });

  test("the manual's registry gets none, and no suffix gets past its login", async () => {
    const warned = silence("warn");
    const { handler } = await importSample("class LoginCheck");
    expect((await send(handler, { path: "/account/7.css" })).status).toBe(302);
    expect(warned).not.toHaveBeenCalled();
  });
});

describe("webhookSignature", () => {
  const body = '{"a":1}';
  const statusOf = async (options, headers) =>
    (
      await send(
        behindHttp(() => 1, [webhookSignature({ secret: webhookSecret, ...options })]),
        { body, headers },
      )
    ).status;

  test("fails in an authorizer, where a signature of no body would pass for any", async () => {
    const event = authorizerEvent({ method: "POST", headers: signedHeaders("github", "") });
    await expect(effectOf(webhookSignature({ scheme: "github", secret: webhookSecret }), event)).rejects.toThrow(
      "cannot see the body",
    );
  });

  test("reads Svix's names, but not a mixture", async () => {
    const entries = Object.entries(signedHeaders("standard", body));
    const svix = entries.map(([name, value]) => [name.replace("webhook", "svix"), value]);
    expect(await statusOf({ scheme: "standard" }, Object.fromEntries(svix))).toBe(200);
    expect(await statusOf({ scheme: "standard" }, Object.fromEntries(svix.with(0, entries[0])))).toBe(401);
  });

  test("reads Supabase's secrets, and its list of signatures", async () => {
    const headers = signedHeaders("standard", body);
    headers["webhook-signature"] = `${headers["webhook-signature"].split(" ")[1]}, v1,${"A".repeat(43)}=`;
    expect(await statusOf({ scheme: "standard", secret: `v1,whsec_b3RoZXI=|v1,${webhookSecret}` }, headers)).toBe(200);
  });

  describe.each([
    [{}, "sha256", "hex"],
    [{ algorithm: "sha1", prefix: "SHA1=" }, "sha1", "hex"],
    [{ algorithm: "sha512", encoding: "base64" }, "sha512", "base64"],
    [{ algorithm: "sha384", encoding: "base64url" }, "sha384", "base64url"],
  ])("with the plain HMAC %j", (more, algorithm, encoding) => {
    const signed = (text) => (more.prefix ?? "") + createHmac(algorithm, webhookSecret).update(text).digest(encoding);

    test.each([
      ["the body's signature", signed(body), 200],
      ["another body's", signed("{}"), 401],
      ["one that is cut short", signed(body).slice(0, -4), 401],
      ["a repeated one", [signed(body), signed(body)], 401],
      ["none", undefined, 401],
    ])("%s", async (_, signature, status) => {
      expect(await statusOf({ scheme: { header: "X-Signature", ...more } }, { "x-signature": signature })).toBe(status);
    });
  });

  test.each([{}, { header: "a", algorithm: "md5" }, { header: "a", digest: "hex" }])(
    "refuses the scheme %j",
    (scheme) => {
      expect(() => webhookSignature({ scheme, secret: "s" })).toThrow("webhookSignature: scheme");
    },
  );
});
