import { interceptorError } from "../../engine/chain/errors.js";
import type { Interceptor } from "../../engine/chain/interceptor.js";
import type { Invocation } from "../../engine/chain/invocation.js";
import type { Awaitable } from "../../utils/awaitable.js";
import { asBytes } from "../../utils/bytes.js";
import { loadCrypto } from "../../utils/load-early.js";
import { aFunction, anObject, check, oneOf, type Rule, requireOptions } from "../../utils/options.js";
import { authorizerViewSlot, type HttpState, httpStateOf } from "../http-state.js";
import { problem } from "../response/problem.js";
import type { Guessed, StateHint } from "../routing/router-types.js";
import { type Claim, type HmacScheme, hmacScheme, type Scheme, schemes } from "./schemes.js";

/** Several are for the time in which a secret is being replaced. */
type Secrets = string | Uint8Array | readonly (string | Uint8Array)[];

/** Options for `webhookSignature`. */
export interface WebhookOptions<Needs = HttpState> {
  /** The sender, `"standard"` for any that follows Standard Webhooks, or the description of a plain HMAC of the body. */
  scheme: "stripe" | "github" | "slack" | "shopify" | "standard" | HmacScheme;
  /** Bytes are the key as it is. A function can read one that `parameters` has provided. */
  secret: Secrets | ((invocation: Invocation<unknown, Needs>) => Awaitable<Secrets>);
}

const toleranceSeconds = 300;

const someSecrets: Rule = {
  accepts(value) {
    const all = [value].flat();
    return (
      all.length > 0 && all.every((secret) => (typeof secret === "string" ? secret.trim() : asBytes(secret))?.length)
    );
  },
  expected: "text or bytes that are not empty, or an array of them",
};

const secretsOrFunction: Rule = {
  accepts: (value) => aFunction.accepts(value) || someSecrets.accepts(value),
  expected: `${someSecrets.expected}, or a function that gives that`,
};

const aName = oneOf(Object.keys(schemes));

const aScheme: Rule = {
  accepts: (value) => aName.accepts(value) || anObject.accepts(value),
  expected: `${aName.expected}, or { header, algorithm, encoding, prefix }`,
};

function isSignedWith(
  { algorithm = "sha256" }: Scheme,
  key: Buffer,
  { prefix, signatures }: Claim,
  body: Uint8Array,
): boolean {
  const { createHmac, timingSafeEqual } = process.getBuiltinModule("node:crypto");
  const expected = createHmac(algorithm, key).update(prefix).update(body).digest();
  return signatures.some((signature) => timingSafeEqual(signature, expected));
}

/**
 * Answers 401 unless the body's exact bytes are signed with the secret, within five minutes where the scheme has a time.
 * List it before the interceptor that parses the body.
 *
 * @example
 * webhookSignature({ scheme: "stripe", secret: ({ state }: Invocation<unknown, { signingSecret: string }>) => state.signingSecret })
 */
export function webhookSignature<Needs = HttpState>(
  options: WebhookOptions<Needs>,
): NoInfer<Interceptor<unknown, HttpState & (Needs extends Guessed ? unknown : Needs)>> & StateHint<Needs> {
  requireOptions("webhookSignature", options, { scheme: aScheme, secret: secretsOrFunction });
  loadCrypto();
  const { secret } = options;
  const scheme = typeof options.scheme === "string" ? schemes[options.scheme] : hmacScheme(options.scheme);
  const securityName = typeof options.scheme === "string" ? `${options.scheme}-signature` : scheme.header.toLowerCase();

  function toKeys(secrets: Secrets): Buffer[] {
    check("webhookSignature", "secret", secrets, someSecrets);
    return [secrets]
      .flat()
      .flatMap((each) =>
        typeof each === "string" ? (scheme.toKeys?.(each) ?? Buffer.from(each)) : (asBytes(each) ?? []),
      );
  }
  const fixedKeys = typeof secret === "function" ? [] : toKeys(secret);

  const interceptor: Interceptor<unknown, HttpState> = {
    name: "webhookSignature",
    openApi: {
      security: { [securityName]: { type: "apiKey", in: "header", name: scheme.header } },
      responses: { 401: "The signature is missing, wrong or too old" },
    },
    async preHandle(invocation) {
      const { request } = httpStateOf("webhookSignature", invocation);
      if (authorizerViewSlot.get(invocation) && !["GET", "HEAD"].includes(request.method)) {
        throw interceptorError(
          "webhookSignature",
          "cannot see the body in an authorizer: list it in the function behind the gateway",
        );
      }
      const refuse = (detail: string) => invocation.respond(problem(401, detail));
      const claim = scheme.read(request);
      if (!claim?.signatures.length)
        return refuse(`The ${scheme.header} header, or one that it needs, is missing or malformed`);
      if (claim.timestamp && Math.abs(Date.now() / 1000 - Number(claim.timestamp)) >= toleranceSeconds + 1) {
        return refuse(`The signature's time is more than ${toleranceSeconds} seconds off`);
      }
      const keys =
        typeof secret === "function" ? toKeys(await secret(invocation as Invocation<unknown, Needs>)) : fixedKeys;
      const body = request.bytes();
      return keys.some((key) => isSignedWith(scheme, key, claim, body)) || refuse("The signature does not match");
    },
  };
  return interceptor as never;
}
