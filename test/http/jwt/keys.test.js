import { gzipSync } from "node:zlib";
import { jest } from "@jest/globals";
import { jwtAuth } from "lambda-interceptors/http/jwt";
import { printed, silence } from "../../support/chain.js";
import { behindHttp, send } from "../../support/http.js";
import { startIssuer } from "../../support/issuer.js";

const [issuer, other] = await Promise.all([startIssuer(), startIssuer()]);
beforeEach(() => issuer.reset());
afterAll(() => Promise.all([issuer.stop(), other.stop()]));

function guarded(options) {
  const handler = behindHttp(() => 1, [jwtAuth({ ...issuer.options, ...options })]);
  return async (token = issuer.sign(), invokeOptions = {}) =>
    (await send(handler, { headers: { authorization: `Bearer ${await token}` } }, invokeOptions)).status;
}

const discovering = (members) => () => {
  issuer.discovery = (response) => response.end(JSON.stringify({ issuer: issuer.name, ...members }));
};
const serving = (keys) => () => {
  issuer.keys = keys;
};

test("an issuer that ends in a slash is discovered once, and without fetch", async () => {
  const fetch = jest.spyOn(globalThis, "fetch");
  const call = guarded();
  expect([await call(), await call()]).toEqual([200, 200]);
  expect(issuer.paths).toEqual(["/.well-known/openid-configuration", "/keys"]);
  expect(fetch).not.toHaveBeenCalled();
});

test("of several issuers, none can sign for another, and an unknown one causes no request", async () => {
  const call = guarded({ issuer: [issuer.name, other.name] });
  expect([await call(issuer.sign({ iss: "http://127.0.0.1:9/" })), issuer.paths]).toEqual([401, []]);
  expect([await call(), await call(other.sign()), await call(other.sign({ iss: issuer.name }))]).toEqual([
    200, 200, 401,
  ]);
});

test("a key set may be gzipped, and have a byte-order mark", async () => {
  issuer.keys = (response) => response.setHeader("content-encoding", "gzip").end(gzipSync(`\ufeff${issuer.keySet}`));
  expect(await guarded()()).toBe(200);
});

test("a kept connection that the issuer has dropped is replaced", async () => {
  issuer.keys = (response) => (issuer.paths.length === 2 ? response.destroy() : response.end(issuer.keySet));
  expect(await guarded()()).toBe(200);
});

test.each([
  ["must be exactly", discovering({ issuer: issuer.url, jwks_uri: `${issuer.name}keys` })],
  ["is not an https URL", discovering({ jwks_uri: "ftp://127.0.0.1/keys" })],
  ["is not an https URL", discovering({})],
  ["was a 302", serving((response) => response.writeHead(302, { location: `${other.name}keys` }).end())],
  ["larger than 1048576 bytes", serving((response) => response.end(issuer.keySet + " ".repeat(2 ** 20)))],
  ["no answer in time", serving((response) => response.write("{"))],
])("a 503 is logged with %s", async (cause, breakIssuer) => {
  const errors = silence();
  breakIssuer();
  expect([await guarded()(), printed(errors)]).toEqual([503, expect.stringContaining(cause)]);
});

test("while the issuer fails, unknown key ids cause one fetch, and known ones still pass", async () => {
  silence();
  const call = guarded();
  await call();
  issuer.keys = (response) => response.writeHead(429).end();
  for (const kid of "xyz") expect(await call(issuer.sign({}, kid))).toBe(503);
  expect([await call(), issuer.paths.length]).toEqual([200, 3]);
  issuer.reset();
  jest.spyOn(Date, "now").mockReturnValue(Date.now() + 11_000);
  expect([await call(issuer.sign({}, "x")), issuer.paths]).toEqual([
    401,
    ["/.well-known/openid-configuration", "/keys"],
  ]);
});

test("a fetch that has outlasted its invocation is not joined", async () => {
  silence();
  const call = guarded();
  issuer.keys = () => {};
  expect(await call(undefined, { timeoutMs: 600 })).toBe(504);
  issuer.reset();
  expect(await call()).toBe(200);
});

test.each([
  [{ aud: undefined, client_id: "shop" }, 200],
  [{ aud: "shop" }, 401],
  [{ aud: "shop", client_id: "other" }, 401],
  [{ client_id: "workshop" }, 401],
])("with audienceClaim, %j is a %i", async (claims, status) => {
  expect(await guarded({ audienceClaim: "client_id" })(issuer.sign(claims))).toBe(status);
});

test.each([
  [{ issuer: "shop" }, "issuer must be an https URL"],
  [{ key: "k" }, "either jwksUrl or key"],
  [{ algorithms: ["HS256"] }, "need a key"],
])("discover with %j is refused when created", (options, message) => {
  expect(() => guarded(options)).toThrow(message);
});
