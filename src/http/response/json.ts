import { noteMadeByJson } from "../../engine/outcome/made-by-json.js";
import { aCount, anObject, checkOptions } from "../../utils/options.js";
import type { HeadersInput } from "./headers.js";
import { plainHeaders } from "./headers.js";
import { toJson } from "./to-json.js";

/** The status and headers of a JSON response. */
export interface JsonInit<Status extends number = number> {
  /** Default 200. */
  status?: Status;
  headers?: HeadersInput;
}

/** What `json` gives. */
export interface JsonResponse<Data = unknown> {
  statusCode: number;
  headers: HeadersInput;
  body: string;
  /** For the compiler only: the data that a route's `returns` asks for. */
  "~expects"?(data: Data): void;
}

/**
 * A JSON response. Plain data needs no wrapping, unless it is a string, `null`, or has a numeric `statusCode`. Where a
 * handler under `returns` gives it with a 2xx status, the compiler checks the data.
 *
 * @example
 * return json(order, { status: 201, headers: { location: `/orders/${order.id}` } });
 */
export function json<Expected = unknown, Status extends number = 200>(
  data: NoInfer<`${Status}` extends `2${string}` ? Expected : unknown>,
  init?: JsonInit<Status>,
): JsonResponse<Expected> {
  if (init) checkOptions("json", init, { status: aCount, headers: anObject });
  const headers = plainHeaders(init?.headers ?? {});
  const hasType = Object.keys(headers).some((name) => name.toLowerCase() === "content-type");
  const response = {
    statusCode: init?.status ?? 200,
    headers: hasType ? headers : { "content-type": "application/json", ...headers },
    body: toJson(data) ?? "null",
  };
  noteMadeByJson(response, { data, body: response.body, hasStatus: init?.status !== undefined });
  return response;
}
