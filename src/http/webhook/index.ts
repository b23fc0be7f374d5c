export type { HmacScheme } from "./schemes.js";
export { type WebhookOptions, webhookSignature } from "./webhook-signature.js";
