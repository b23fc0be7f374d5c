import { decodeText } from "../../support/decode-text.js";
import { refuseRequest } from "../http-error.js";
import type { Dialect, HttpSource, Incoming } from "../sources/source.js";
import { parseCookies } from "./cookies.js";

/** A request that reads the same from every source. Each part is parsed on first use. */
export interface HttpRequest {
  readonly source: HttpSource;
  /** In upper case. */
  readonly method: string;
  /** Decoded once, without the stage. Reading it throws a 400 if it has a bad escape. */
  readonly path: string;
  /** The path's non-empty segments, split before decoding, so that `%2F` stays inside its segment. */
  readonly segments: readonly string[];
  /** The path parameters that API Gateway matched, decoded once. */
  readonly pathParameters: Readonly<Record<string, string | undefined>>;
  /** By lower-case name, with repeats joined. */
  readonly headers: Readonly<Record<string, string | undefined>>;
  readonly query: URLSearchParams;
  readonly cookies: Readonly<Record<string, string | undefined>>;
  /** The address that connected to AWS, which may be a proxy's. */
  readonly ip: string | undefined;
  /** The body's real length in bytes, whatever `Content-Length` says. */
  readonly size: number;
  /** One header, by its name in any case. It can be faster than `headers`, which reads them all. */
  header(name: string): string | undefined;
  /** The body, decoded by its byte-order mark or charset. Throws a 400 for bytes that cannot be decoded. */
  text(): string;
  /** The body's exact bytes, as a webhook signature needs them. */
  bytes(): Uint8Array;
}

/** The charset that a `Content-Type` declares, in lower case. */
export const charsetOf = (contentType = ""): string | undefined =>
  /; *charset *= *"?([^\s;"]+)/.exec(contentType.toLowerCase())?.[1];

/** An `HttpRequest` over an event, which it never changes. */
export class EventRequest implements HttpRequest {
  source: HttpSource;
  method: string;
  readonly #event: never;
  readonly #dialect: Dialect;
  #incoming: Incoming;
  #headers: Record<string, string> | undefined;
  #query: URLSearchParams | undefined;
  #cookies: Record<string, string> | undefined;

  constructor(event: unknown, dialect: Dialect) {
    this.#event = event as never;
    this.#dialect = dialect;
    this.#incoming = dialect.read(this.#event);
    this.source = this.#incoming.source;
    this.method = this.#incoming.method.toUpperCase();
  }

  /** Whether this is a view of that very event. */
  isOf(event: unknown): boolean {
    return this.#event === event;
  }

  /** Catches up with hooks that have changed the event in place. */
  refresh(): void {
    this.#incoming = this.#dialect.read(this.#event);
    this.method = this.#incoming.method.toUpperCase();
    this.#headers = undefined;
  }

  get path() {
    return this.#decode(this.#incoming.path);
  }

  get segments() {
    const segments: string[] = [];
    for (const segment of this.#incoming.path.split("/")) if (segment) segments.push(this.#decode(segment));
    return segments;
  }

  get pathParameters() {
    const matched = (this.#event as { pathParameters?: Record<string, string> }).pathParameters;
    return Object.fromEntries(Object.entries(matched ?? {}).map(([name, value]) => [name, this.#decode(value)]));
  }

  get headers() {
    this.#headers ??= this.#dialect.headers(this.#event);
    return this.#headers;
  }

  header(anyCase: string) {
    const name = anyCase.toLowerCase();
    const found = this.#dialect.header ? this.#dialect.header(this.#event, name) : null;
    return found === null ? this.headers[name] : found;
  }

  get query() {
    this.#query ??= this.#dialect.query(this.#event);
    return this.#query;
  }

  get cookies() {
    this.#cookies ??= parseCookies(this.headers.cookie);
    return this.#cookies;
  }

  get ip() {
    if (this.#dialect.ip) return this.#dialect.ip(this.#event);
    // The client can write every entry but the last, which ALB may follow with a port.
    const last = this.headers["x-forwarded-for"]?.split(",").at(-1)?.trim();
    return last?.replace(/^(?:\[(.*)\]|([\d.]+)):\d+$/, "$1$2");
  }

  get size() {
    const { body, base64 } = this.#incoming;
    return Buffer.byteLength(body ?? "", base64 ? "base64" : undefined);
  }

  bytes() {
    const { body, base64 } = this.#incoming;
    return Buffer.from(body ?? "", base64 ? "base64" : "utf8");
  }

  text() {
    const text = this.#incoming.body ?? "";
    const { base64 } = this.#incoming;
    if (!base64 && !/[\0\ufeff\ufffd]/.test(text)) return text;

    // Only real codings count: some clients put a charset in this header.
    if (/gzip|deflate|br|zstd/i.test(this.headers["content-encoding"] ?? ""))
      throw refuseRequest(415, "The body must not be compressed");
    const type = this.headers["content-type"] ?? "";
    const charset = charsetOf(type) ?? (/json/i.test(type) ? undefined : "utf-8");
    // The source has read the body as UTF-8 and put a three-byte U+FFFD for each byte that was not.
    const mangled =
      !/^utf-?8$/.test(charset ?? "utf-8") || text.includes("\0") || Number(this.headers["content-length"]) < this.size;
    if (mangled && text.includes("\ufffd"))
      throw refuseRequest(400, "The body was not valid UTF-8 when it reached AWS");
    return decodeText(this.bytes(), charset, refuseRequest);
  }

  #decode(text: string): string {
    try {
      return this.#incoming.decoded || !text.includes("%") ? text : decodeURIComponent(text);
    } catch {
      throw refuseRequest(400, "The path has a bad percent-escape");
    }
  }

  /** The dialect in which to answer. */
  get dialect(): Dialect {
    return this.#dialect;
  }
}
