import { aCount, anObject, checkOptions } from "../../support/options.js";
import type { HeadersInput } from "./headers.js";
import { toJson } from "./to-json.js";

/** The status and headers of a JSON response. */
export interface JsonInit {
  /** Default 200. */
  status?: number;
  headers?: HeadersInput;
}

/**
 * A JSON response. Plain data needs no wrapping, unless it is a string, `null`, or has a numeric `statusCode`.
 *
 * @example
 * return json(order, { status: 201, headers: { location: `/orders/${order.id}` } });
 */
export function json(data: unknown, init?: JsonInit): { statusCode: number; headers: HeadersInput; body: string } {
  if (init) checkOptions("json", init, { status: aCount, headers: anObject });
  const headers = init?.headers ?? {};
  const typed = Object.keys(headers).some((name) => name.toLowerCase() === "content-type");
  return {
    statusCode: init?.status ?? 200,
    headers: typed ? headers : { "content-type": "application/json", ...headers },
    body: toJson(data) ?? "null",
  };
}
