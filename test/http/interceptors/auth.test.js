import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { jest } from "@jest/globals";
import { CognitoJwtVerifier } from "aws-jwt-verify";
import { CompactSign, UnsecuredJWT } from "jose";
import { authorize, bearerAuth } from "lambda-interceptors/http";
import { jwtAuth } from "lambda-interceptors/http/jwt";
import { silence, throwing } from "../../support/chain.js";
import { behindHttp, send } from "../../support/http.js";

const guarded = (...interceptors) => {
  const handler = behindHttp(({ user }) => ({ user }), interceptors);
  return (token, scheme = "Bearer") => send(handler, { headers: token ? { Authorization: `${scheme} ${token}` } : {} });
};

describe("bearerAuth and authorize", () => {
  const users = { a: { role: "admin" }, g: { role: "guest" } };
  const call = guarded(
    bearerAuth({ verify: async (token) => users[token] }),
    authorize(({ state }) => state.user.role === "admin"),
  );

  test.each([
    ["a", "Bearer", 200, undefined],
    ["a", "bEARER ", 200, undefined],
    ["g", "Bearer", 403, undefined],
    [undefined, "", 401, "Bearer"],
    ["a", "Basic", 401, "Bearer"],
    ["a", "Bearer\t", 401, "Bearer"],
    ["unknown-token", "Bearer", 401, 'Bearer error="invalid_token"'],
  ])("the token %s under %s is a %i", async (token, scheme, status, challenge) => {
    const response = await call(token, scheme);
    expect([response.status, response.headers["www-authenticate"]]).toEqual([status, challenge]);
    expect(response.body).not.toContain("unknown-token");
  });

  test("a failing look-up, or a predicate that gives no boolean, is a 500", async () => {
    silence();
    expect((await guarded(bearerAuth({ verify: throwing(new Error("down")) }))("a")).status).toBe(500);
    expect((await guarded(authorize(() => "yes"))("a")).status).toBe(500);
    expect(() => bearerAuth({})).toThrow("verify must be a function");
  });
});

describe("jwtAuth", () => {
  const rsa = (kid) => ({ kid, ...generateKeyPairSync("rsa", { modulusLength: 2048 }) });
  const [first, second] = [rsa("first"), rsa("second")];
  const jwk = ({ kid, publicKey }) => ({ ...publicKey.export({ format: "jwk" }), kid, use: "sig", alg: "RS256" });
  const pem = first.publicKey.export({ type: "spki", format: "pem" });
  const rules = { issuer: "https://issuer.example", audience: "shop", algorithms: ["RS256"] };
  const now = () => Math.floor(Date.now() / 1000);
  const claimsWith = (claims) => ({ iss: rules.issuer, aud: "shop", sub: "ada", exp: now() + 3600, ...claims });
  const sign = (claims, { kid, privateKey } = first, alg = "RS256") =>
    new CompactSign(new TextEncoder().encode(JSON.stringify(claimsWith(claims)).replace('"huge"', "1e400")))
      .setProtectedHeader({ alg, kid })
      .sign(privateKey);
  const withKey = guarded(jwtAuth({ ...rules, key: pem }));

  test.each([
    ["a PEM", pem],
    ["a PEM on one line", pem.replaceAll("\n", "")],
    ["a PEM with written-out line breaks", pem.replaceAll("\n", "\\n")],
    ["a PEM read as bytes", Buffer.from(pem)],
    ["a JWK", jwk(first)],
    ["a KeyObject", first.publicKey],
  ])("verifies with %s", async (_, key) => {
    expect((await guarded(jwtAuth({ ...rules, key }))(await sign())).json().user).toMatchObject({
      sub: "ada",
      aud: "shop",
    });
  });

  test("verifies with a secret, and with a CryptoKey", async () => {
    const secret = "s".repeat(32);
    const hmac = guarded(jwtAuth({ ...rules, key: secret, algorithms: ["HS256"] }));
    expect((await hmac(await sign({}, { privateKey: Buffer.from(secret) }, "HS256"))).status).toBe(200);
    const pair = await crypto.subtle.generateKey({ name: "ECDSA", namedCurve: "P-256" }, true, ["sign", "verify"]);
    const elliptic = guarded(jwtAuth({ ...rules, key: pair.publicKey, algorithms: ["ES256"] }));
    expect((await elliptic(await sign({}, pair, "ES256"))).status).toBe(200);
  });

  test("the audience may be one of several", async () => {
    expect((await withKey(await sign({ aud: ["other", "shop"] }))).status).toBe(200);
  });

  test.each([
    [{ aud: "other" }, "aud claim"],
    [{ aud: undefined }, "aud claim"],
    [{ aud: "other", exp: 0 }, "aud claim"],
    [{ iss: "https://other.example" }, "iss claim"],
    [{ sub: undefined }, "sub claim"],
    [{ exp: undefined }, "exp claim"],
    [{ exp: 0 }, "has expired"],
    [{ exp: "huge" }, "exp claim"],
    [{ nbf: "tomorrow" }, "nbf claim"],
  ])("the claims %j are a 401 that names the cause", async (claims, cause) => {
    expect((await withKey(await sign(claims))).json()).toMatchObject({
      status: 401,
      detail: expect.stringContaining(cause),
    });
  });

  test("a small clock skew is tolerated, by as much as is configured", async () => {
    expect((await withKey(await sign({ nbf: now() + 5 }))).status).toBe(200);
    const stale = await sign({ exp: now() - 60 });
    expect((await withKey(stale)).status).toBe(401);
    expect((await guarded(jwtAuth({ ...rules, key: pem, clockToleranceSeconds: 120 }))(stale)).status).toBe(200);
  });

  test("another key, another algorithm, no signature and garbage are all 401", async () => {
    const tokens = [
      sign({}, second),
      sign({}, first, "PS256"),
      sign({}, { privateKey: Buffer.from(pem) }, "HS256"),
      new UnsecuredJWT(claimsWith()).encode(),
      "a.b.c",
      "x",
    ];
    for (const token of tokens) expect((await withKey(await token)).status).toBe(401);
  });

  test.each([
    [{ key: pem, issuer: undefined }, "issuer must be"],
    [{ key: pem, audience: [] }, "audience must be"],
    [{ key: pem, algorithms: undefined }, "algorithms must be"],
    [{ key: pem, algorithms: ["none"] }, "algorithms must be"],
    [{ key: pem, algorithms: ["RS256", "HS256"] }, "cannot verify HS256"],
    [{ key: "a secret" }, "cannot verify RS256"],
    [{}, "either jwksUrl or key"],
    [{ jwksUrl: "http://issuer.example/keys" }, "must be an https URL"],
  ])("bad options %# are refused when created", (options, message) => {
    expect(() => jwtAuth({ ...rules, ...options })).toThrow(message);
  });

  test("a Cognito token passes through aws-jwt-verify", async () => {
    const verifier = CognitoJwtVerifier.create({ userPoolId: "eu-west-1_abc", clientId: "web", tokenUse: "access" });
    verifier.cacheJwks({ keys: [jwk(first)] });
    const token = await sign({
      iss: "https://cognito-idp.eu-west-1.amazonaws.com/eu-west-1_abc",
      token_use: "access",
      client_id: "web",
    });
    const call = guarded(bearerAuth({ verify: (given) => verifier.verify(given).catch(() => undefined) }));
    expect([(await call(token)).json().user.sub, (await call("garbage")).status]).toEqual(["ada", 401]);
  });

  describe("with a JWKS server", () => {
    let reply;
    let fetches;
    let call;
    const publish = (...pairs) => {
      reply = (response) => response.end(JSON.stringify({ keys: pairs.map(jwk) }));
    };
    const server = createServer((_, response) => {
      fetches++;
      reply(response.setHeader("connection", "close"));
    });
    const statusOf = async (pair) => (await call(await sign({}, pair))).status;
    const minutesLater = (minutes) => jest.spyOn(Date, "now").mockReturnValue(Date.now() + minutes * 60_000);
    beforeAll(() => once(server.listen(0, "127.0.0.1"), "listening"));
    afterAll(() => {
      server.close().closeAllConnections();
      return once(server, "close");
    });
    beforeEach(() => {
      fetches = 0;
      publish(first);
      call = guarded(jwtAuth({ ...rules, jwksUrl: `http://127.0.0.1:${server.address().port}/keys` }));
    });

    test("overlapping requests share one fetch, and a new key is picked up at once", async () => {
      expect(await Promise.all([first, first, first].map(statusOf))).toEqual([200, 200, 200]);
      expect(fetches).toBe(1);
      publish(second);
      expect([await statusOf(second), await statusOf(first)]).toEqual([200, 401]);
    });

    test("made-up key ids do not flood the issuer", async () => {
      await statusOf(first);
      for (const kid of "abcde") expect(await statusOf({ ...second, kid })).toBe(401);
      expect(fetches).toBe(2);
    });

    test("a withdrawn key stops working after ten minutes, by a fetch during the request", async () => {
      await statusOf(first);
      publish(second);
      expect(await statusOf(first)).toBe(200);
      minutesLater(11);
      expect(await statusOf(first)).toBe(401);
    });

    test("a token with no key id is tried against each key", async () => {
      publish(first, second);
      expect(await statusOf({ privateKey: second.privateKey })).toBe(200);
    });

    test.each([
      ["an error", (response) => response.writeHead(500).end()],
      ["a page that is no JWKS", (response) => response.end("<html>")],
      ["no answer", () => {}],
      ["a dropped connection", (response) => response.destroy()],
    ])("%s is a logged 503, and is not cached", async (_, outage) => {
      const logged = silence();
      reply = outage;
      expect(await statusOf(first)).toBe(503);
      expect(logged).toHaveBeenCalledTimes(1);
      publish(first);
      expect(await statusOf(first)).toBe(200);
    });
  });
});
