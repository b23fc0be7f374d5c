import { sign as signForGitHub } from "@octokit/webhooks-methods";
import { jwtAuth } from "lambda-interceptors/http/jwt";
import { webhookSignature } from "lambda-interceptors/http/webhook";
import { OAuth2Server } from "oauth2-mock-server";
import { Webhook } from "standardwebhooks";
import Stripe from "stripe";
import { Webhook as SvixWebhook } from "svix";
import { silence } from "../support/chain.js";
import { behindHttp, send, sources } from "../support/http.js";
import { webhookSecret } from "../support/signing.js";

describe("an OpenID provider", () => {
  let provider;
  async function start(port) {
    provider = new OAuth2Server();
    await provider.issuer.keys.generate("RS256");
    await provider.start(port, "127.0.0.1");
    provider.issuer.url = `http://127.0.0.1:${provider.address().port}`;
    provider.service.on("beforeTokenSigning", ({ payload }) => Object.assign(payload, { aud: "shop" }));
  }
  async function logIn(username) {
    const body = new URLSearchParams({ grant_type: "password", username, password: "any" });
    const response = await fetch(`${provider.issuer.url}/token`, {
      method: "POST",
      body,
      headers: { connection: "close" },
    });
    return (await response.json()).access_token;
  }
  beforeAll(() => start(0));
  afterAll(() => provider.stop());

  test("issues tokens that pass through discover, before and after it replaces its key", async () => {
    const login = jwtAuth({ issuer: provider.issuer.url, audience: "shop", algorithms: ["RS256"], discover: true });
    const handler = behindHttp(({ user }) => user.sub, [login]);
    const call = (token) => send(handler, { headers: { authorization: `Bearer ${token}` } });
    const before = await logIn("ada");
    expect((await call(before)).body).toBe("ada");

    const { port } = provider.address();
    await provider.stop();
    await start(port);
    expect([(await call(await logIn("bob"))).body, (await call(before)).status]).toEqual(["bob", 401]);
  });
});

const signers = {
  stripe: (payload, secret, at) => ({
    "Stripe-Signature": Stripe.webhooks.generateTestHeaderString({ payload, secret, timestamp: Math.floor(at / 1000) }),
  }),
  github: async (payload, secret) => ({ "X-Hub-Signature-256": await signForGitHub(secret, payload) }),
  standard: (payload, secret, at) => ({
    "webhook-id": "msg_1",
    "webhook-timestamp": `${Math.floor(at / 1000)}`,
    "webhook-signature": new Webhook(secret).sign("msg_1", new Date(at), payload),
  }),
};

describe.each(Object.keys(signers))("a signature made by the %s package", (scheme) => {
  const payload = '{\n  "note": "café ☕"\n}';
  async function statusOf({ source, body = payload, at = Date.now(), secret = () => webhookSecret }) {
    const headers = { "content-type": "application/json", ...(await signers[scheme](payload, webhookSecret, at)) };
    return (
      await send(
        behindHttp(() => 1, [webhookSignature({ scheme, secret })]),
        { source, headers, body },
      )
    ).status;
  }

  test.each(sources)("passes from %s", async (source) => {
    expect(await statusOf({ source })).toBe(200);
  });

  test("fails with a changed byte, an old time if it has one, and an empty secret", async () => {
    silence();
    expect(await statusOf({ body: payload.replace("note", "nota") })).toBe(401);
    expect(await statusOf({ at: Date.now() - 600_000 })).toBe(scheme === "github" ? 200 : 401);
    expect(await statusOf({ secret: () => "" })).toBe(500);
  });
});

test.each(sources)("a delivery that the svix package signs verifies through %s", async (source) => {
  const [id, time, body] = ["msg_1", new Date(), '{"type":"user.created"}'];
  const headers = {
    "svix-id": id,
    "svix-timestamp": `${Math.floor(time / 1000)}`,
    "svix-signature": new SvixWebhook(webhookSecret).sign(id, time, body),
  };
  const handler = behindHttp(() => 1, [webhookSignature({ scheme: "standard", secret: webhookSecret })]);
  expect((await send(handler, { source, headers, body })).status).toBe(200);
  expect((await send(handler, { source, headers, body: `${body} ` })).status).toBe(401);
});
