// The manual's login for each provider, with tokens of that provider's shape.
import { generateKeyPairSync } from "node:crypto";
import { createServer, get } from "node:http";
import { jest } from "@jest/globals";
import { SignJWT } from "jose";
import { listen } from "../../../scripts/local/loopback.js";
import { behindHttp, send } from "../../support/http.js";
import { importSample } from "../../support/samples.js";

const { publicKey, privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
const logins = await importSample("export const githubActions");

/** Stands in for every provider's host. It is told the URL that was meant. */
const providers = await listen(
  createServer((request, response) => {
    const meant = decodeURIComponent(request.url.slice(1));
    const [, issuer] = /^(.*)\/\.well-known\/openid-configuration$/.exec(meant) ?? [];
    const named = issuer?.endsWith("auth0.com") ? `${issuer}/` : issuer;
    const keys = [{ ...publicKey.export({ format: "jwk" }), kid: "a", use: "sig" }];
    response.end(JSON.stringify(issuer ? { issuer: named, jwks_uri: `${issuer}/keys` } : { keys }));
  }),
);
afterAll(() => providers.stop());
beforeEach(() => {
  const https = process.getBuiltinModule("node:https");
  jest.spyOn(https, "get").mockImplementation((url) => get(`${providers.url}/${encodeURIComponent(url)}`));
});

async function logIn(handler, claims, path) {
  const token = new SignJWT({ sub: "ada", ...claims })
    .setProtectedHeader({ alg: "RS256", kid: "a" })
    .setExpirationTime("1h");
  return send(handler, { path, headers: { authorization: `Bearer ${await token.sign(privateKey)}` } });
}

const pool = "cognito-idp.eu-west-1.amazonaws.com/eu-west-1_example";
const access = { client_id: "app-client-id", token_use: "access", scope: "read write", "cognito:groups": ["admin"] };
const id = { aud: "app-client-id", token_use: "id" };
const rights = { scopes: ["read", "write"], roles: ["admin"] };
const auth0 = {
  iss: "https://shop.eu.auth0.com/",
  aud: ["https://api.shop.example", "https://shop.eu.auth0.com/userinfo"],
};
const google = { aud: "client-id.apps.googleusercontent.com", hd: "shop.example" };

describe.each([
  ["cognitoAccess", { iss: `https://${pool}`, ...access }, rights, { token_use: "id" }],
  ["cognitoAccess", { iss: `https://issuer-${pool}`, ...access }, rights, { client_id: "another" }],
  ["cognitoId", { iss: `https://${pool}`, ...id }, {}, { token_use: "access" }],
  ["cognitoId", { iss: `https://issuer-${pool}`, ...id }, {}, { iss: `https://issuer-${pool}2` }],
  ["auth0", { ...auth0, scope: "read write", permissions: ["admin"] }, rights, { aud: "a-client-id" }],
  [
    "entra",
    {
      iss: "https://login.microsoftonline.com/your-tenant-id/v2.0",
      aud: "api-client-id",
      scp: "read write",
      roles: ["admin"],
    },
    rights,
    { iss: "https://login.microsoftonline.com/another-tenant/v2.0" },
  ],
  ["google", { iss: "https://accounts.google.com", ...google }, {}, { hd: undefined }],
  ["google", { iss: "accounts.google.com", ...google }, {}, { hd: "other.example" }],
  ["clerk", { iss: "https://clerk.shop.example", azp: "https://shop.example", sid: "sess_1" }, {}, { azp: undefined }],
  [
    "keycloak",
    {
      iss: "https://login.shop.example/realms/shop",
      aud: "account",
      azp: "shop-web",
      typ: "Bearer",
      scope: "read write",
      realm_access: { roles: ["admin"] },
    },
    rights,
    { typ: "ID" },
  ],
  [
    "githubActions",
    {
      iss: "https://token.actions.githubusercontent.com",
      aud: "https://api.shop.example",
      repository: "your-org/your-repository",
    },
    {},
    { repository: "another-org/your-repository" },
  ],
])("%s", (name, claims, user, wrong) => {
  const handler = behindHttp((state) => state.user, [logins[name]]);

  test(`lets in a token from ${claims.iss}`, async () => {
    expect((await logIn(handler, claims)).json()).toEqual({ id: "ada", ...user });
  });

  test(`refuses it with another ${Object.keys(wrong)}`, async () => {
    expect((await logIn(handler, { ...claims, ...wrong })).status).toBe(401);
  });
});

test("the manual's required and optional user", async () => {
  const { handler } = await importSample("const maybeLogin");
  expect((await logIn(handler, { ...auth0, sub: "auth0|ada" }, "/me")).body).toBe("Ada");
  expect((await send(handler, { path: "/me" })).status).toBe(401);
  expect((await send(handler, { path: "/hello" })).body).toBe("Hello, stranger");
  expect((await logIn(handler, { ...auth0, sub: "auth0|deleted" }, "/hello")).status).toBe(401);
});
