// An event or a response holds secrets inside its text too. Text is decoded and searched by key, or else left out.

import { isWebResponse } from "../engine/outcome/status.js";
import { parseJson } from "../payloads/parse-json.js";
import { decodeBlob, looksEncoded, looksZipped } from "./decode-blob.js";
import { loggable } from "./loggable.js";
import { payloadSecrets, queryHolder } from "./payload-secrets.js";
import type { SecretTest } from "./secret-keys.js";

const maxTextLength = 4096;
const maxLength = 16_384;
/** How many encodings inside each other are undone. */
const maxDecodings = 8;
/** How many characters are read for one payload, in all its layers. It keeps the cost linear. */
const maxSearchedLength = 32_000_000;
/** A longer value is a document or a blob, and not a name or an id. */
const maxPlainLength = 512;
const maxIdLength = 128;
const maxFields = 1000;

/** For a member that is base64 in some events, the sibling that says so. */
const base64Marks: Record<string, readonly string[]> = {
  body: ["isBase64Encoded", "is_base64_encoded"],
  data: ["sequenceNumber", "recordId"],
  value: ["topic"],
};

/** The members that hold a whole document, whose key says nothing about what is in it. */
const documentKeys = ["body", "Message", "wholePayload"];

const isBase64 = (key: string, parent: object): boolean =>
  Object.hasOwn(base64Marks, key) && !!base64Marks[key]?.some((mark) => parent[mark as never]);

const leftOut = (text: string) => `[${text.length} characters]`;

const unescaped = (text: string) => new URLSearchParams(`_=${text.replaceAll("&", "%26")}`).get("_") ?? "";

const looksLikeJson = (text: string) => /^(["{]|\[\s*[[{"\d\]])/.test(text);
const looksLikeUrl = (text: string) => /^([a-z][a-z\d+.-]{0,20}:\/\/|[/?])/i.test(text) && !/\s/.test(text);
const hasEscapes = (text: string) => /%[\da-f]{2}/i.test(text);
/** Several lines, bytes, a piece of JSON, markup or a multipart body. */
const looksStructured = (text: string) => /[\n\r\0\ufffd]|\{\s*\\*["']|<[\w?/!]|^--/.test(text);
const showsCredentials = (text: string) => /\b(bearer|basic) \S{8}|:\/\/[^\s/]*@/i.test(text);

/** Whether text is `name=value` pairs. */
function isForm(text: string): boolean {
  const fields = text.split("&", maxFields + 1);
  const isField = (field: string) => /^[\w.%+*$@:~[\]-]{1,200}=|^[\w.-]{0,30}$/.test(field);
  return fields.length <= maxFields && text.includes("=") && !/[\s;]/.test(text) && fields.every(isField);
}

/** One search of one payload. */
class PayloadSearch {
  readonly #isSecret: SecretTest;
  #lengthLeft = maxSearchedLength;

  constructor(isSecret: SecretTest) {
    this.#isSecret = isSecret;
  }

  /** A copy of data that is safe to log. `depth` is how many encodings it was inside. */
  data(data: unknown, depth: number): unknown {
    const openText = (text: string, key: string, parent: object) =>
      isBase64(key, parent) ? this.#blob(text, depth) : this.#text(text, depth, documentKeys.includes(key));
    const copy = loggable({ wholePayload: data }, { isSecret: this.#isSecret, maxTextLength, maxLength, openText });
    return (copy as { wholePayload?: unknown }).wholePayload;
  }

  /**
   * What to log for text. A whole document is logged only if it can be searched for secrets. A short value is judged by
   * its key.
   */
  #text(text: string, depth: number, isDocument: boolean): unknown {
    if (text === "") return text;
    this.#lengthLeft -= text.length;
    if (this.#lengthLeft < 0) return leftOut(text);
    const trimmed = text.trim();
    if (looksLikeJson(trimmed)) return this.#json(trimmed, depth);
    if (looksEncoded(trimmed)) {
      const decoded = decodeBlob(trimmed);
      if (decoded !== undefined) return this.#decoded(decoded, depth, true);
      return isDocument || looksZipped(trimmed) || trimmed.length > maxIdLength ? leftOut(text) : text;
    }
    if (looksLikeUrl(trimmed)) return this.#url(trimmed, depth);
    if (isForm(trimmed)) return this.#fields(trimmed, depth);
    if (hasEscapes(trimmed)) return this.#decoded(unescaped(trimmed), depth, isDocument);
    return isDocument ? leftOut(text) : this.#plain(text);
  }

  #decoded(text: string, depth: number, isDocument: boolean): unknown {
    return depth < maxDecodings ? this.#text(text, depth + 1, isDocument) : leftOut(text);
  }

  #blob(text: string, depth: number): unknown {
    const decoded = decodeBlob(text);
    return decoded === undefined ? leftOut(text) : this.#decoded(decoded, depth, true);
  }

  #json(text: string, depth: number): unknown {
    try {
      if (depth >= maxDecodings) return leftOut(text);
      const parsed = parseJson(text, () => new SyntaxError());
      // A quoted word, such as an entity tag, is no document.
      return typeof parsed === "string" ? this.#decoded(parsed, depth, false) : this.data(parsed, depth + 1);
    } catch {
      return leftOut(text);
    }
  }

  #url(url: string, depth: number): string {
    const [base = "", ...rest] = url.split(/([?#])/, 2 * maxDecodings);
    const withoutPassword = base
      .slice(0, maxTextLength)
      // A user's name with no password after it is often a token.
      .replace(/^([^/]*\/\/(?:[^/:@]*:(?!@|x-oauth-basic@))?)[^/]*@/, "$1[Redacted]@")
      .replace(/;([^;=]*)=(\{[^}]*\}|[^;]*)/g, (whole, name, value) =>
        this.#isSecret(name, value, {}, queryHolder) ? `;${name}=[Redacted]` : whole,
      );
    const parts = rest.map((part, index) =>
      index % 2 === 0 || part === "" ? part : isForm(part) ? this.#fields(part, depth) : leftOut(part),
    );
    return withoutJwts(withoutPassword) + parts.join("");
  }

  /** A form or a query, with each of its values searched. */
  #fields(form: string, depth: number): string {
    let shown = "";
    for (const field of form.split("&")) {
      if (shown.length > maxTextLength) break;
      const [name = ""] = field.split("=", 1);
      shown += `&${field === name ? name : `${name}=${this.#fieldValue(name, field.slice(name.length + 1), depth)}`}`;
    }
    return shown.slice(1);
  }

  #fieldValue(name: string, sent: string, depth: number): string {
    const value = unescaped(sent);
    if (this.#isSecret(unescaped(name), value, {}, queryHolder)) return "[Redacted]";
    const searched = this.#decoded(value, depth, false);
    if (searched === value) return sent;
    return typeof searched === "string" ? searched : JSON.stringify(searched);
  }

  /** A short line stays, unless it has a structure that nothing here can read, or names a secret in passing. */
  #plain(text: string): string {
    if (text.length > maxPlainLength || looksStructured(text) || showsCredentials(text)) return leftOut(text);
    const labels = Array.from(text.matchAll(/([\w-]+)["']?\s*(=|:\s|:["'])/g), ([, label = ""]) => label);
    return labels.some((label) => this.#isSecret(label, "", {}, queryHolder)) ? leftOut(text) : withoutJwts(text);
  }
}

const withoutJwts = (text: string) =>
  text.replace(/\beyJ[\w-]{8,}[\w.-]*/g, (word) => (word.includes(".") ? "[Redacted]" : word));

/** An event or a response for the log: redacted, and cut to a size. */
export function loggablePayload(payload: unknown, isAlwaysSecret: SecretTest): unknown {
  const shown = isWebResponse(payload) ? { status: payload.status, headers: payload.headers } : payload;
  return new PayloadSearch(payloadSecrets(isAlwaysSecret)).data(shown, 0);
}

/** Loggable payloads without the tokens that a login has found in them, under whatever name. */
export function withoutTokens(payloads: { event: unknown; response: unknown }, tokens: readonly string[] = []): object {
  if (tokens.length === 0) return payloads;
  const spellings = tokens.flatMap((token) => [token, percentEncoded(token)]);
  const hide = (text: string) => spellings.reduce((left, token) => left.replaceAll(token, "[Redacted]"), text);
  const hidden = JSON.parse(JSON.stringify(payloads, (_, value) => (typeof value === "string" ? hide(value) : value)));
  // Hiding a short token makes the text longer.
  const limits = { isSecret: () => false, maxTextLength, maxLength };
  const isShort = tokens.some(({ length }) => length < "[Redacted]".length);
  return isShort ? { event: loggable(hidden.event, limits), response: loggable(hidden.response, limits) } : hidden;
}

const percentEncoded = (text: string) => new URLSearchParams({ _: text }).toString().slice(2);
