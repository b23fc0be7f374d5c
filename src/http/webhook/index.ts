export { type WebhookOptions, webhookSignature } from "./webhook-signature.js";
