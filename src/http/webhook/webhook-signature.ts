import type { Awaitable } from "../../chain/awaitable.js";
import type { Interceptor } from "../../chain/interceptor.js";
import type { Invocation } from "../../chain/invocation.js";
import { aFunction, check, oneOf, type Rule, requireOptions } from "../../support/options.js";
import { type HttpState, httpStateOf } from "../http-state.js";
import { problem } from "../response/problem.js";
import type { Guessed, StateHint } from "../routing/router-types.js";
import { type Claim, schemes } from "./schemes.js";

/** Several are for the time in which a secret is being replaced. */
type Secrets = string | readonly string[];

/** Options for `webhookSignature`. */
export interface WebhookOptions<Needs = HttpState> {
  /** The sender, or `"standard"` for any that follows Standard Webhooks. */
  scheme: "stripe" | "github" | "slack" | "shopify" | "standard";
  /** A function can read one that `parameters` has provided. */
  secret: Secrets | ((invocation: Invocation<unknown, Needs>) => Awaitable<Secrets>);
}

const toleranceSeconds = 300;

const someSecrets: Rule = {
  accepts(value) {
    const all = [value].flat();
    return all.length > 0 && all.every((secret) => typeof secret === "string" && secret.trim() !== "");
  },
  expected: "a non-empty string, or an array of them",
};

const secretsOrFunction: Rule = {
  accepts: (value) => aFunction.accepts(value) || someSecrets.accepts(value),
  expected: `${someSecrets.expected}, or a function that gives that`,
};

function isSignedWith(key: Buffer, { prefix, signatures }: Claim, body: Uint8Array): boolean {
  const { createHmac, timingSafeEqual } = process.getBuiltinModule("node:crypto");
  const expected = createHmac("sha256", key).update(prefix).update(body).digest();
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
  requireOptions("webhookSignature", options, { scheme: oneOf(Object.keys(schemes)), secret: secretsOrFunction });
  const { secret } = options;
  const scheme = schemes[options.scheme];

  function toKeys(secrets: Secrets): Buffer[] {
    check("webhookSignature", "secret", secrets, someSecrets);
    return [secrets].flat().map((each) => scheme.toKey?.(each) ?? Buffer.from(each));
  }
  const fixedKeys = typeof secret === "function" ? [] : toKeys(secret);

  const interceptor: Interceptor<unknown, HttpState> = {
    name: "webhookSignature",
    openApi: {
      security: { [`${options.scheme}-signature`]: { type: "apiKey", in: "header", name: scheme.header } },
      responses: { 401: "The signature is missing, wrong or too old" },
    },
    async preHandle(invocation) {
      const { request } = httpStateOf("webhookSignature", invocation);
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
      return keys.some((key) => isSignedWith(key, claim, body)) || refuse("The signature does not match");
    },
  };
  return interceptor as never;
}
