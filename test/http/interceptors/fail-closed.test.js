import { withInterceptors } from "lambda-interceptors";
import { authorizer } from "lambda-interceptors/authorizer";
import { authorize, bearerAuth, csrf, gatewayAuth, http } from "lambda-interceptors/http";
import { jwtAuth } from "lambda-interceptors/http/jwt";
import { webhookSignature } from "lambda-interceptors/http/webhook";
import { authorizerEvent, httpEvent, invoke } from "lambda-interceptors/testing";
import { never, printed, silence, sleep, throwing } from "../../support/chain.js";
import { startIssuer } from "../../support/issuer.js";
import { signedHeaders, webhookSecret } from "../../support/signing.js";

const issuer = await startIssuer();
afterAll(() => issuer.stop());
const token = await issuer.sign();

// `make` gets a function that stands for whatever the guard has to ask, and that gives back what it is given.
const withKeysFrom = (ask) => {
  issuer.keys = async (response) =>
    response.end(
      await Promise.resolve(issuer.keySet)
        .then(ask)
        .catch(() => "down"),
    );
  return issuer.options;
};
const bearer = { authorization: `Bearer ${token}` };
const verifying = (ask) => (given) => ask(given === token && {});

const guards = [
  { name: "bearerAuth", headers: bearer, make: (ask) => [bearerAuth({ verify: verifying(ask) })] },
  {
    name: "bearerAuth with its own header",
    headers: { "x-key": token },
    make: (ask) => [bearerAuth({ verify: verifying(ask), token: (request) => request.header("x-key") })],
  },
  { name: "jwtAuth", headers: bearer, make: (ask) => [jwtAuth(withKeysFrom(ask))] },
  {
    name: "authorize after an optional login",
    headers: bearer,
    make: (ask) => [
      bearerAuth({ verify: verifying((user) => user), optional: true }),
      authorize(({ state }) => ask(!!state.user)),
    ],
  },
  ...["stripe", "github", "slack", "shopify", "standard"].map((scheme) => ({
    name: `webhookSignature for ${scheme}`,
    headers: signedHeaders(scheme, ""),
    make: (ask) => [webhookSignature({ scheme, secret: () => ask(webhookSecret) })],
  })),
];

const mapValues = (headers, change) =>
  Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, change(value)]));
const atOnce = (value) => value;
const asSent = (headers) => headers;

const faults = [
  ["missing credentials", () => ({}), atOnce],
  ["empty credentials", (headers) => mapValues(headers, () => ""), atOnce],
  ["credentials that are cut short", (headers) => mapValues(headers, (value) => value.slice(0, -12)), atOnce],
  [
    "credentials that are not ASCII",
    (headers) => mapValues(headers, (value) => value.replace(/.(?=.{12}$)/, "é")),
    atOnce,
  ],
  ["repeated credentials", (headers) => mapValues(headers, (value) => [value, value]), atOnce],
  ["an outage", asSent, throwing(new Error("down"))],
  ["a look-up that hangs", asSent, never],
  ["a look-up that succeeds after the deadline", asSent, (value) => sleep(60).then(() => value)],
];

/** Whether the handler ran or the gateway was told to allow, and all that was answered and logged. */
async function attempt(front, list, event, remainingMs) {
  const errors = silence();
  let hasRun = false;
  const handler = withInterceptors(() => {
    hasRun = true;
    return { principalId: "ada" };
  }, [front, ...list]);
  const context = { getRemainingTimeInMillis: () => remainingMs };
  const answer = JSON.stringify(await invoke(handler, event, { context }).catch((error) => error.message));
  return { isIn: hasRun || /"Allow"|"statusCode":2/.test(answer), shown: answer + printed(errors) };
}

describe.each([
  ["http() on REST", http, (headers) => httpEvent({ source: "rest", headers })],
  ["http() on an HTTP API", http, (headers) => httpEvent({ headers })],
  ["authorizer()", authorizer, (headers) => authorizerEvent({ headers })],
])("behind %s", (_, front, toEvent) => {
  describe.each(guards)("$name", ({ headers, make }) => {
    test("lets good credentials in", async () => {
      expect((await attempt(front(), make(atOnce), toEvent(headers), 5000)).isIn).toBe(true);
    });

    test.each(faults)("keeps out %s", async (fault, spoil, ask) => {
      const { isIn, shown } = await attempt(
        front(),
        make(ask),
        toEvent(spoil(headers)),
        /look-up/.test(fault) ? 30 : 5000,
      );
      expect(isIn).toBe(false);
      for (const secret of [token.slice(-30, -13), webhookSecret]) expect(shown).not.toContain(secret);
    });
  });
});

describe("the guards that ask nobody", () => {
  const late = { preHandle: () => sleep(60).then(() => true) };
  const writing = (headers) => ({ method: "POST", headers: { host: "a.example", ...headers } });

  test.each([
    ["a verdict", true, [gatewayAuth()], { authorizer: { claims: { sub: "ada" } } }],
    ["no verdict", false, [gatewayAuth()], { headers: bearer }],
    ["a malformed verdict", false, [gatewayAuth()], { authorizer: { claims: { sub: ["ada", "bob"] } } }],
    ["a verdict after the deadline", false, [late, gatewayAuth()], { authorizer: { claims: { sub: "ada" } } }],
    ["its own origin", true, [csrf()], writing({ origin: "https://a.example" })],
    ["a malformed origin", false, [csrf()], writing({ origin: "a.example" })],
    ["a repeated origin", false, [csrf()], writing({ origin: ["https://b.example", "https://a.example"] })],
    ["a repeated site", false, [csrf()], writing({ "sec-fetch-site": ["cross-site", "same-origin"] })],
    ["its own origin after the deadline", false, [late, csrf()], writing({ origin: "https://a.example" })],
  ])("%s is let in: %s", async (_, isIn, list, request) => {
    expect((await attempt(http(), list, httpEvent(request), list.includes(late) ? 30 : 5000)).isIn).toBe(isIn);
  });
});
