import { createHmac } from "node:crypto";

/** A secret that suits every scheme. */
export const webhookSecret = `whsec_${btoa("a secret of some length")}`;

const hmac = (key, prefix, body, encoding) => createHmac("sha256", key).update(prefix).update(body).digest(encoding);

/** The headers with which each scheme's sender signs a body. */
export function signedHeaders(scheme, body, { secret = webhookSecret, ageSeconds = 0 } = {}) {
  const time = `${Math.floor(Date.now() / 1000) - ageSeconds}`;
  const decoded = Buffer.from(secret.replace("whsec_", ""), "base64");
  return {
    stripe: { "Stripe-Signature": `t=${time},v1=${hmac(secret, `${time}.`, body, "hex")},v0=old` },
    github: { "X-Hub-Signature-256": `sha256=${hmac(secret, "", body, "hex")}` },
    slack: { "X-Slack-Signature": `v0=${hmac(secret, `v0:${time}:`, body, "hex")}`, "X-Slack-Request-Timestamp": time },
    shopify: { "X-Shopify-Hmac-SHA256": hmac(secret, "", body, "base64") },
    standard: {
      "webhook-signature": `v1a,other v1,${hmac(decoded, `msg_1.${time}.`, body, "base64")}`,
      "webhook-id": "msg_1",
      "webhook-timestamp": time,
    },
  }[scheme];
}
