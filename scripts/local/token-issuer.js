import { createServer } from "node:http";
import { exportJWK, generateKeyPair, SignJWT } from "jose";
import { listen } from "./loopback.js";

/** A token issuer on loopback. Its key is made now and never written down, so its tokens die with the process. */
export async function startTokenIssuer() {
  const { publicKey, privateKey } = await generateKeyPair("RS256");
  const keys = [await exportJWK(publicKey)];
  const documentAt = (path) => (path === "/keys" ? { keys } : { issuer: server.url, jwks_uri: `${server.url}/keys` });
  const server = await listen(
    createServer((request, response) => response.end(JSON.stringify(documentAt(request.url)))),
  );
  const tokenFor = (sub) =>
    new SignJWT({ sub, iss: server.url, aud: "shop" })
      .setProtectedHeader({ alg: "RS256" })
      .setExpirationTime("12h")
      .sign(privateKey);
  return { ...server, tokenFor };
}
