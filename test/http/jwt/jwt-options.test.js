import { generateKeyPairSync } from "node:crypto";
import { Agent } from "node:https";
import { jest } from "@jest/globals";
import { SignJWT } from "jose";
import { jwtAuth } from "lambda-interceptors/http/jwt";
import { parameters } from "lambda-interceptors/parameters";
import { printed, silence, throwing } from "../../support/chain.js";
import { behindHttp, send } from "../../support/http.js";
import { startIssuer } from "../../support/issuer.js";

const issuer = await startIssuer();
afterAll(() => issuer.stop());
beforeEach(() => {
  issuer.reset();
  silence();
});

function guarded(options, earlier = []) {
  const handler = behindHttp(({ user }) => user, [...earlier, jwtAuth(options)]);
  return async (token, more) => send(handler, { headers: { authorization: `Bearer ${await token}` } }, more);
}

describe("user", () => {
  test("gets the verified claims and the invocation", async () => {
    const user = async ({ sub }, { state }) => ({ name: sub, method: state.request.method });
    expect((await guarded({ ...issuer.options, user })(issuer.sign())).json()).toEqual({ name: "ada", method: "GET" });
  });

  test.each([
    [() => undefined, 401],
    [async () => null, 401],
    [() => false, 401],
    [throwing(new Error("the store is down")), 500],
  ])("%s gives a %i", async (user, status) => {
    expect((await guarded({ ...issuer.options, user })(issuer.sign())).status).toBe(status);
  });

  test("is not asked about a token that is refused", async () => {
    const user = jest.fn();
    await guarded({ ...issuer.options, user })(issuer.sign({ aud: "other" }));
    expect(user).not.toHaveBeenCalled();
  });
});

describe("key", () => {
  const rules = { issuer: "i", audience: "a", algorithms: ["HS256"] };
  const signedWith = (key, alg = "HS256") =>
    new SignJWT({ iss: "i", aud: "a", sub: "ada" })
      .setProtectedHeader({ alg })
      .setExpirationTime("1h")
      .sign(typeof key === "string" ? Buffer.from(key) : key);

  test.each([
    ["old", 200],
    ["new", 200],
    ["other", 401],
  ])("may be several, and a token signed with the %s one is a %i", async (secret, status) => {
    expect((await guarded({ ...rules, key: ["old", "new"] })(signedWith(secret))).status).toBe(status);
  });

  test("may come from parameters, and follows a change", async () => {
    let secret = "old";
    const call = guarded({ ...rules, key: ({ state }) => state.secret }, [
      parameters({ secret: () => secret }, { maxAgeMs: 0 }),
    ]);
    expect((await call(signedWith("old"))).status).toBe(200);
    secret = "new";
    expect((await call(signedWith("old"))).status).toBe(401);
    expect((await call(signedWith("new"))).status).toBe(200);
  });

  test.each([[undefined], [""], [[]], [["good", undefined]]])(
    "a function that gives %j lets nobody in",
    async (key) => {
      expect((await guarded({ ...rules, key: () => key })(signedWith("good"))).status).toBe(500);
    },
  );

  test("a public key among several never serves as a secret", async () => {
    const { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
    const pem = publicKey.export({ type: "spki", format: "pem" });
    const call = guarded({ ...rules, algorithms: ["HS256", "ES256"], key: ["secret", pem] });
    expect((await call(signedWith(privateKey, "ES256"))).status).toBe(200);
    expect((await call(signedWith(pem))).status).toBe(401);
    expect((await guarded({ ...rules, key: () => pem })(signedWith(pem))).status).toBe(500);
  });
});

describe("when the issuer is down and the keys have expired", () => {
  const minuteMs = 60_000;
  const fetches = () => issuer.paths.filter((path) => path === "/keys").length;
  const pass = (ms) => jest.spyOn(Date, "now").mockReturnValue(Date.now() + ms);

  async function inOutage(options, keys = (response) => response.writeHead(503).end()) {
    const call = guarded({ ...issuer.options, ...options });
    await call(issuer.sign());
    issuer.paths = [];
    issuer.keys = keys;
    pass(10 * minuteMs);
    return async (keyId, more) => (await call(issuer.sign({}, keyId, "3h"), more)).status;
  }

  test("they serve, the issuer is asked every 10 seconds, and each failure is logged once", async () => {
    const status = await inOutage();
    expect(await Promise.all([status(), status()])).toEqual([200, 200]);
    expect(await status()).toBe(200);
    expect(fetches()).toBe(1);
    expect(console.error).toHaveBeenCalledTimes(1);
    expect(printed(console.error)).toContain("its last keys stay in use");
    pass(10_000);
    expect(await status()).toBe(200);
    expect(fetches()).toBe(2);
  });

  test("an unknown key is a 503, and causes no further fetch", async () => {
    const status = await inOutage();
    expect([await status("new"), await status("newer")]).toEqual([503, 503]);
    expect(fetches()).toBe(1);
  });

  test.each([
    [{}, 59, 200],
    [{}, 60, 503],
    [{ staleKeysMs: 5 * minuteMs }, 5, 503],
    [{ staleKeysMs: 0 }, 0, 503],
  ])("with %j, after %i minutes more a good token gets a %i", async (options, minutes, expected) => {
    const status = await inOutage(options);
    pass(minutes * minuteMs);
    expect(await status()).toBe(expected);
  });

  test("a short function does not time out on an issuer that hangs", async () => {
    const status = await inOutage({}, () => {});
    expect(await status(undefined, { timeoutMs: 1000 })).toBe(200);
  });

  test("a key that the issuer has withdrawn stops serving when it is back", async () => {
    const status = await inOutage();
    await status();
    issuer.keys = (response) => response.end('{"keys":[]}');
    pass(10_000);
    expect(await status()).toBe(401);
  });
});

test("the fetch gives up when it never gets a socket, as behind a proxy that stalls", async () => {
  const agent = Object.assign(new Agent(), { createConnection() {} });
  const https = process.getBuiltinModule("node:https");
  jest.spyOn(https, "get").mockImplementation((url) => https.request(url, { agent }).end());
  const call = guarded({ ...issuer.options, discover: false, jwksUrl: "https://127.0.0.1:9/keys" });
  expect((await call(issuer.sign())).status).toBe(503);
});
