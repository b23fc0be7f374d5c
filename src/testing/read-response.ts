import { proxyStatusOf } from "../engine/outcome/status.js";

/** What a client would receive. */
export interface TestResponse {
  status: number;
  /** By lower-case name, with repeats joined. Cookies are not among them. */
  headers: Record<string, string | undefined>;
  /** Each `Set-Cookie` value, whole. */
  cookies: string[];
  /** The body as UTF-8 text. */
  body: string;
  /** The body's exact bytes. */
  bytes: Uint8Array;
  /** The body parsed as JSON. */
  json(): unknown;
}

interface AnyResult {
  headers?: Record<string, unknown>;
  multiValueHeaders?: Record<string, unknown[]>;
  cookies?: string[];
  body?: string | Uint8Array;
  isBase64Encoded?: boolean;
}

/**
 * Reads the result for any HTTP source.
 *
 * @example
 * const { status, headers, json } = readResponse(await invoke(handler, httpEvent({ path: "/orders" })));
 */
export function readResponse(result: unknown): TestResponse {
  const status = proxyStatusOf(result);
  if (status === undefined) {
    throw new TypeError("readResponse: the result has no statusCode. Was it awaited, and is http() in the list?");
  }
  const { headers, multiValueHeaders, cookies = [], body, isBase64Encoded } = result as AnyResult;
  const values = new Map<string, Set<string>>([["set-cookie", new Set(cookies)]]);
  for (const [anyCase, value] of [...Object.entries(multiValueHeaders ?? {}), ...Object.entries(headers ?? {})]) {
    const name = anyCase.toLowerCase();
    values.set(name, new Set([...(values.get(name) ?? []), ...[value].flat().map(String)]));
  }
  const allCookies = [...(values.get("set-cookie") ?? [])];
  values.delete("set-cookie");
  const bytes =
    typeof body === "string" ? Buffer.from(body, isBase64Encoded ? "base64" : "utf8") : Buffer.from(body ?? []);
  const text = bytes.toString();
  return {
    status,
    headers: Object.fromEntries([...values].map(([name, all]) => [name, [...all].join(", ")])),
    cookies: allCookies,
    body: text,
    bytes,
    json: () => JSON.parse(text),
  };
}
