import { refuseRequest } from "../http-error.js";
import type { Dialect, HttpSource, Incoming } from "../sources/source.js";
import { exactBytesOf, readBody } from "./body.js";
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
  /** The body, decompressed, and decoded by its byte-order mark or charset. Throws a 400 for bytes that cannot be. */
  text(): string;
  /** The body's exact bytes, as a webhook signature needs them. Throws a 400 if the source has damaged them. */
  bytes(): Uint8Array;
}

function percentDecode(text: string): string {
  try {
    return text.includes("%") ? decodeURIComponent(text) : text;
  } catch {
    throw refuseRequest(400, "The path has a bad percent-escape");
  }
}

/** An `HttpRequest` over an event, which it never changes. */
export class EventRequest implements HttpRequest {
  readonly source: HttpSource;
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

  /** The dialect in which to answer. */
  get dialect(): Dialect {
    return this.#dialect;
  }

  /** The body as the source passed it on. */
  get sent(): Pick<Incoming, "body" | "isBase64" | "path"> {
    return this.#incoming;
  }

  get path() {
    const { path, isPathDecoded } = this.#incoming;
    return isPathDecoded ? path : percentDecode(path);
  }

  get segments() {
    const { path, isPathDecoded } = this.#incoming;
    const segments = path.split("/").filter((segment) => segment !== "");
    return isPathDecoded ? segments : segments.map(percentDecode);
  }

  get pathParameters() {
    const matched = (this.#event as { pathParameters?: Record<string, string> }).pathParameters ?? {};
    if (this.#incoming.areParametersDecoded) return { ...matched };
    return Object.fromEntries(Object.entries(matched).map(([name, value]) => [name, percentDecode(value)]));
  }

  get headers() {
    this.#headers ??= this.#dialect.headers(this.#event);
    return this.#headers;
  }

  header(anyCase: string) {
    const name = anyCase.toLowerCase();
    return this.#headers ? this.#headers[name] : this.#dialect.header(this.#event, name);
  }

  get query() {
    this.#query ??= new URLSearchParams(this.#dialect.query(this.#event));
    return this.#query;
  }

  /** The query as it was sent, if the source tells that and no hook has changed `query` since. */
  get search(): string {
    const sent = this.#dialect.query(this.#event);
    const written = this.query.toString();
    return typeof sent === "string" && new URLSearchParams(sent).toString() === written ? sent : written;
  }

  get cookies() {
    this.#cookies ??= parseCookies(this.header("cookie"));
    return this.#cookies;
  }

  get ip() {
    if (this.#dialect.ip) return this.#dialect.ip(this.#event);
    // The client can write every entry but the last, which ALB may follow with a port.
    const last = this.header("x-forwarded-for")?.split(",").at(-1)?.trim();
    return last?.replace(/^(?:\[(.*)\]|([\d.]+)):\d+$/, "$1$2");
  }

  get size() {
    const { body, isBase64 } = this.#incoming;
    return Buffer.byteLength(body ?? "", isBase64 ? "base64" : "utf8");
  }

  bytes() {
    return exactBytesOf(this);
  }

  text() {
    return readBody(this).text({ isJson: /json/i.test(this.header("content-type") ?? "") });
  }
}
