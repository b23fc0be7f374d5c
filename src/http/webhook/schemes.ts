import type { HttpRequest } from "../request/request.js";

/** What a delivery's headers say. */
export interface Claim {
  /** The text that was signed in front of the body. */
  prefix: string;
  signatures: Buffer[];
  /** Seconds since 1970, if the scheme signs a time. */
  timestamp?: string;
}

/** How one sender signs. All use HMAC-SHA256. */
export interface Scheme {
  /** The header that has the signature. */
  header: string;
  /** Nothing if the headers are missing, malformed or repeated. */
  read(request: HttpRequest): Claim | undefined;
  toKey?(secret: string): Buffer;
}

const isSeconds = (text: string | undefined): text is string => /^\d{1,12}$/.test(text ?? "");

/** `Buffer.from` skips what it cannot read, so the text is checked first. */
function signatureIn(text: string | undefined, prefix: string, encoding: "hex" | "base64"): Buffer[] {
  if (!text?.toLowerCase().startsWith(prefix)) return [];
  const digest = text.slice(prefix.length);
  const syntax = encoding === "hex" ? /^[\da-f]{64}$/i : /^[a-z\d+/]{43}=?$/i;
  return syntax.test(digest) ? [Buffer.from(digest, encoding)] : [];
}

const stripe: Scheme = {
  header: "Stripe-Signature",
  read(request) {
    const items = (request.header(this.header) ?? "").split(",").map((item) => item.trim());
    const [timestamp, ...more] = items.filter((item) => item.startsWith("t=")).map((item) => item.slice(2));
    if (!isSeconds(timestamp) || more.length > 0) return undefined;
    return { prefix: `${timestamp}.`, timestamp, signatures: items.flatMap((item) => signatureIn(item, "v1=", "hex")) };
  },
};

const github: Scheme = {
  header: "X-Hub-Signature-256",
  read(request) {
    return { prefix: "", signatures: signatureIn(request.header(this.header), "sha256=", "hex") };
  },
};

const slack: Scheme = {
  header: "X-Slack-Signature",
  read(request) {
    const timestamp = request.header("x-slack-request-timestamp");
    if (!isSeconds(timestamp)) return undefined;
    return {
      prefix: `v0:${timestamp}:`,
      timestamp,
      signatures: signatureIn(request.header(this.header), "v0=", "hex"),
    };
  },
};

const shopify: Scheme = {
  header: "X-Shopify-Hmac-SHA256",
  read(request) {
    const text = request.header(this.header) ?? request.header("shopify-hmac-sha256");
    return { prefix: "", signatures: signatureIn(text, "", "base64") };
  },
};

const standard: Scheme = {
  header: "webhook-signature",
  read(request) {
    const id = request.header("webhook-id");
    const timestamp = request.header("webhook-timestamp");
    const items = (request.header(this.header) ?? "").split(" ");
    // A repeated header is joined with one more comma.
    if (!id || !isSeconds(timestamp) || items.some((item) => item.split(",").length > 2)) return undefined;
    const signatures = items.flatMap((item) => signatureIn(item, "v1,", "base64"));
    return { prefix: `${id}.${timestamp}.`, timestamp, signatures };
  },
  toKey(secret) {
    const encoded = secret.trim().replace(/^whsec_/, "");
    if (!/^[\w+/-]{2,}=*$/.test(encoded))
      throw new TypeError("webhookSignature: secret must be whsec_ and then base64");
    return Buffer.from(encoded, "base64");
  },
};

/** Every scheme, by its name. */
export const schemes = { stripe, github, slack, shopify, standard };
