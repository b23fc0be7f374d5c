import { matching, oneOf, requireOptions } from "../../utils/options.js";
import type { HttpRequest } from "../request/request.js";

/** What a delivery's headers say. */
export interface Claim {
  /** The text that was signed in front of the body. */
  prefix: string;
  signatures: Buffer[];
  /** Seconds since 1970, if the scheme signs a time. */
  timestamp?: string;
}

/** How one sender signs. */
export interface Scheme {
  /** The hash of its HMAC. Default SHA-256. */
  algorithm?: string;
  /** The header that has the signature. */
  header: string;
  /** Nothing if the headers are missing, malformed or repeated. */
  read(request: HttpRequest): Claim | undefined;
  toKeys?(secret: string): Buffer[];
}

const isSeconds = (text: string | undefined): text is string => /^\d{1,12}$/.test(text ?? "");

const digestBytes = { sha1: 20, sha256: 32, sha384: 48, sha512: 64 };
const syntaxes = { hex: /^([\da-f]{2})+$/i, base64: /^[a-z\d+/]+={0,2}$/i, base64url: /^[\w-]+={0,2}$/ };

/** A plain HMAC of the body, as many senders have it. */
export interface HmacScheme {
  /** The header that has the signature. */
  header: string;
  /** Default `"sha256"`. */
  algorithm?: keyof typeof digestBytes | undefined;
  /** Default `"hex"`. */
  encoding?: keyof typeof syntaxes | undefined;
  /** What stands before the signature, such as `sha256=`. Default none. */
  prefix?: string | undefined;
}

/** `Buffer.from` skips what it cannot read, so the text is checked first. */
function signatureIn(
  text: string | undefined,
  prefix: string,
  encoding: keyof typeof syntaxes,
  bytes = digestBytes.sha256,
): Buffer[] {
  if (!text?.toLowerCase().startsWith(prefix.toLowerCase())) return [];
  const digest = text.slice(prefix.length);
  const signature = syntaxes[encoding].test(digest) ? Buffer.from(digest, encoding) : undefined;
  return signature?.length === bytes ? [signature] : [];
}

/** Checks a user's description of a scheme, and makes a scheme of it. */
export function hmacScheme(given: HmacScheme): Scheme {
  requireOptions(
    "webhookSignature: scheme",
    given,
    { header: matching(/^[\w.-]+$/, "a header's name") },
    {
      algorithm: oneOf(Object.keys(digestBytes)),
      encoding: oneOf(Object.keys(syntaxes)),
      prefix: matching(/^/, "a string"),
    },
  );
  const { header, algorithm = "sha256", encoding = "hex", prefix = "" } = given;
  // While it replaces its key, a sender may list several signatures, with commas, semicolons or spaces between them.
  const listed = new RegExp(`(?<=^|[,;\\s])${prefix.replace(/\W/g, "\\$&")}[^,;\\s]+`, "gi");
  return {
    header,
    algorithm,
    read(request) {
      const items = request.header(header)?.match(listed) ?? [];
      // One signature twice is a header that was repeated, and no list.
      if (new Set(items).size < items.length) return undefined;
      return {
        prefix: "",
        signatures: items.flatMap((item) => signatureIn(item, prefix, encoding, digestBytes[algorithm])),
      };
    },
  };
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
    // Svix, and so Clerk, has its own name in place of "webhook". All three headers must be of one family.
    const family = request.header(this.header) === undefined ? "svix" : "webhook";
    const id = request.header(`${family}-id`);
    const timestamp = request.header(`${family}-timestamp`);
    // Supabase puts a comma before each space.
    const items = (request.header(`${family}-signature`) ?? "").split(/,? /);
    // A repeated header is joined with one more comma.
    if (!id || !isSeconds(timestamp) || items.some((item) => item.split(",").length > 2)) return undefined;
    const signatures = items.flatMap((item) => signatureIn(item, "v1,", "base64"));
    return { prefix: `${id}.${timestamp}.`, timestamp, signatures };
  },
  // Supabase shows a secret with "v1," in front, and joins several with bars.
  toKeys: (secrets) =>
    secrets.split("|").map((secret) => {
      const encoded = secret.trim().replace(/^(v1,)?whsec_/, "");
      if (!/^[\w+/-]{2,}=*$/.test(encoded))
        throw new TypeError("webhookSignature: secret must be whsec_ and then base64");
      return Buffer.from(encoded, "base64");
    }),
};

/** Every scheme, by its name. */
export const schemes = { stripe, github, slack, shopify, standard };
