// An event or a response holds secrets inside its text too: in JSON bodies, forms, query strings and base64.
import { isWebResponse } from "../support/bytes.js";
import { parseJson } from "../support/parse-json.js";
import { refusePayload } from "../support/refuse.js";
import { loggable, type SecretTest } from "./loggable.js";

const maxTextLength = 4096;
const maxLength = 16_384;

/** Names that hold a secret in a request, and are ordinary words in other data. */
const secretInRequests = /(signature(-256)?|hmac-?sha256|session(-?id)?|auth|oidc-data)$/i;

/** For a member that is base64 in some events, the sibling that says so. */
const base64Marks: Record<string, readonly string[]> = {
  body: ["isBase64Encoded", "is_base64_encoded"],
  data: ["sequenceNumber", "recordId"],
  value: ["topic"],
};

function isBase64(key: string, parent: object): boolean {
  return Object.hasOwn(base64Marks, key) && !!base64Marks[key]?.some((mark) => parent[mark as never]);
}

/** Hides JWTs, passwords in URLs, and the values of secret names in a form or a query. */
function redactPairs(text: string, isSecret: SecretTest): string {
  // What is cut off afterwards need not be searched.
  return text
    .slice(0, maxTextLength + 1)
    .replace(/\beyJ[\w-]{8,}[\w.-]*/g, (word) => (word.includes(".") ? "[Redacted]" : word))
    .replace(/(:\/\/[^\s/:@]*:)[^\s/@]*@/g, "$1[Redacted]@")
    .replace(/(^|[?&#;]\s*)([^?&#;=\s]+)=[^&#]*/g, (pair, separator: string, name: string) => {
      const [decoded = ""] = new URLSearchParams(name).keys();
      return isSecret(decoded) ? `${separator}${name}=[Redacted]` : pair;
    });
}

/** Text whose secrets cannot be found by their keys is left out. */
function openText(text: string, isSecret: SecretTest): unknown {
  const omitted = `[${text.length} characters]`;
  const start = text.trimStart();
  if (/^(--|<)/.test(start) || /[\0\ufffd]/.test(text)) return omitted;
  if (!/^(\{|\[\s*[[{"])/.test(start)) return redactPairs(text, isSecret);
  try {
    return parseJson(start, refusePayload);
  } catch {
    return omitted;
  }
}

/** An event or a response for the log: redacted, and cut to a size. */
export function loggablePayload(payload: unknown, isAlwaysSecret: SecretTest): unknown {
  const isSecret = (key: string) => isAlwaysSecret(key) || secretInRequests.test(key.slice(-32));
  const shown = isWebResponse(payload) ? { status: payload.status, headers: payload.headers } : payload;
  const { copy } = loggable(
    { copy: shown },
    {
      isSecret,
      maxTextLength,
      maxLength,
      openText: (text, key, parent) =>
        openText(isBase64(key, parent) ? Buffer.from(text, "base64").toString() : text, isSecret),
    },
  ) as { copy?: unknown };
  return copy;
}

/** Loggable payloads without the tokens that a login has found in them, under whatever name. */
export function withoutTokens(payloads: object, tokens: readonly string[] = []): object {
  if (tokens.length === 0) return payloads;
  const spellings = tokens.flatMap((token) => [token, percentEncoded(token)]);
  const hide = (text: string) => spellings.reduce((left, token) => left.replaceAll(token, "[Redacted]"), text);
  return JSON.parse(JSON.stringify(payloads, (_, value) => (typeof value === "string" ? hide(value) : value)));
}

const percentEncoded = (text: string) => new URLSearchParams({ _: text }).toString().slice(2);
