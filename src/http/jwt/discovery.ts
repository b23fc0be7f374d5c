import { getJson } from "./get-json.js";
import { aSecureUrl } from "./secure-url.js";

/** Finds where an issuer's keys are, through OpenID discovery. */
export async function discoverKeysUrl(issuer: string, timeoutMs: number): Promise<URL> {
  const url = new URL(`${issuer.replace(/\/$/, "")}/.well-known/openid-configuration`);
  const { issuer: named, jwks_uri: keysUrl } = Object(await getJson(url, timeoutMs));
  if (named !== issuer) {
    throw new Error(
      `The discovery document names the issuer ${JSON.stringify(named)}, which must be exactly ${issuer}`,
    );
  }
  // Only an issuer that is itself on loopback may send us there without TLS.
  if (!aSecureUrl.accepts(keysUrl) || !["https:", url.protocol].includes(new URL(keysUrl).protocol)) {
    throw new Error("The discovery document's jwks_uri is not an https URL");
  }
  return new URL(keysUrl);
}
