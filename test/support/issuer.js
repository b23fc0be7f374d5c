import { generateKeyPairSync } from "node:crypto";
import { createServer } from "node:http";
import { SignJWT } from "jose";
import { listen } from "../../scripts/local/loopback.js";

/** An OpenID issuer on loopback, whose name ends in a slash. A test can replace `discovery` and `keys`, which answer. */
export async function startIssuer() {
  const { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const server = await listen(
    createServer((request, response) => {
      issuer.paths.push(request.url);
      (request.url === "/.well-known/openid-configuration" ? issuer.discovery : issuer.keys)(response);
    }),
  );
  const name = `${server.url}/`;
  const issuer = {
    ...server,
    name,
    keySet: JSON.stringify({ keys: [{ ...publicKey.export({ format: "jwk" }), kid: "a" }] }),
    options: { issuer: name, audience: "shop", algorithms: ["ES256"], discover: true },
    sign: (claims, kid = "a", lifetime = "1h") =>
      new SignJWT({ iss: name, aud: "shop", sub: "ada", ...claims })
        .setProtectedHeader({ alg: "ES256", kid })
        .setExpirationTime(lifetime)
        .sign(privateKey),
    reset() {
      issuer.paths = [];
      issuer.discovery = (response) => response.end(JSON.stringify({ issuer: name, jwks_uri: `${name}keys` }));
      issuer.keys = (response) => response.end(issuer.keySet);
    },
  };
  issuer.reset();
  return issuer;
}
