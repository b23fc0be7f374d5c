// Names that hold a secret in a request or a response, and are ordinary words in other data.
import { decodeIfPossible } from "../utils/text.js";
import { normalized, type SecretTest } from "./secret-keys.js";

const inRequests =
  /(signature(256)?|hmacsha256|session(id)?|auth|oidcdata|assertion|samlresponse|codeverifier|(auth|verification|confirmation|reset|recovery|access|device|security|otp|mfa|sms)code)$|^sig$/;
const inQueries = /^(key|ticket|code)$/;

/** The `holderKey` of a form's or a query's fields. */
export const queryHolder = "query";

/** A `code` is a sign-in code, unless it stands in something that describes an error. */
const describesError = (holder: object, holderKey: string) =>
  /err|fail|exception|cause|issue/i.test(holderKey) || ["message", "Message", "title"].some((key) => key in holder);

/** The name of the value, where that stands beside it: `{ Name, Value }`, or the pair `[name, value]`. */
function nameBeside(name: string, holder: object): unknown {
  if (Array.isArray(holder)) return name === "1" && holder.length === 2 ? holder[0] : undefined;
  const { name: lower, Name, key, Key } = holder as Record<string, unknown>;
  return name === "value" ? (lower ?? Name ?? key ?? Key) : undefined;
}

/** Adds those names to the ones that are secret everywhere. */
export function payloadSecrets(isAlwaysSecret: SecretTest): SecretTest {
  return (sentKey, value, holder = {}, holderKey = "") => {
    // A load balancer passes a query's names on as they were sent.
    const key = decodeIfPossible(sentKey);
    const name = normalized(key);
    if (isAlwaysSecret(key, value, holder, holderKey) || inRequests.test(name.slice(-32))) return true;
    if (/query/i.test(holderKey)) return inQueries.test(name);
    if (name === "code") return !describesError(holder, holderKey);
    const label = nameBeside(name, holder);
    return typeof label === "string" && isAlwaysSecret(label, value);
  };
}
