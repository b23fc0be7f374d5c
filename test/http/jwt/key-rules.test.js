import { generateKeyPairSync, sign } from "node:crypto";
import { createServer } from "node:http";
import { jest } from "@jest/globals";
import { jwtAuth } from "lambda-interceptors/http/jwt";
import { listen } from "../../../scripts/local/loopback.js";
import { behindHttp, send } from "../../support/http.js";

const [weak, sound] = [1024, 2048].map((modulusLength) => generateKeyPairSync("rsa", { modulusLength }));
const jwkOf = ({ publicKey }, more) => ({ ...publicKey.export({ format: "jwk" }), ...more });
const loginWith = (options) => jwtAuth({ issuer: "i", audience: "a", algorithms: ["RS256", "RS384"], ...options });

async function statusFor(options) {
  const parts = [{ alg: "RS256" }, { iss: "i", aud: "a", sub: "ada", exp: 4e9 }];
  const text = parts.map((part) => Buffer.from(JSON.stringify(part)).toString("base64url")).join(".");
  const authorization = `Bearer ${text}.${sign("sha256", Buffer.from(text), sound.privateKey).toString("base64url")}`;
  return (
    await send(
      behindHttp(() => "ok", [loginWith(options)]),
      { headers: { authorization } },
    )
  ).status;
}

test.each([{ use: "enc" }, { key_ops: ["encrypt"] }, { alg: "RSA-OAEP" }])("a fixed JWK with %j is refused", (more) => {
  expect(() => loginWith({ key: jwkOf(sound, more) })).toThrow("key is a JWK");
});

test("a fixed JWK serves only its own algorithm", async () => {
  const statuses = ["RS256", "RS384"].map((alg) => statusFor({ key: jwkOf(sound, { alg }) }));
  expect(await Promise.all(statuses)).toEqual([200, 401]);
});

test("keys that cannot be used do not keep a sound one from being tried", async () => {
  const keys = [jwkOf(weak), jwkOf(sound)];
  const issuer = await listen(createServer((_, response) => response.end(JSON.stringify({ keys: [null, ...keys] }))));
  const statuses = [await statusFor({ jwksUrl: issuer.url }), await statusFor({ key: keys })];
  await issuer.stop();
  expect(statuses).toEqual([200, 200]);
});

test.each([
  ["HS256", 31, 1],
  ["HS256", 32, 0],
  ["HS512", 63, 1],
])("for %s, a secret of %i bytes gets %i warnings", (algorithm, bytes, count) => {
  const warn = jest.spyOn(console, "warn").mockImplementation(() => {});
  loginWith({ algorithms: [algorithm], key: ["a", "b"].map((letter) => letter.repeat(bytes)) });
  expect(warn.mock.calls).toEqual(Array(count).fill([expect.stringContaining(`at least ${bytes + 1} bytes`)]));
});
