import { isError } from "../../engine/chain/errors.js";
import type { Summarized } from "../../engine/chain/interceptor.js";
import type { Invocation, NoState } from "../../engine/chain/invocation.js";
import { madeByJson } from "../../engine/outcome/made-by-json.js";
import { isResponse, isWebResponse, proxyStatusOf } from "../../engine/outcome/status.js";
import type { ApiDescriber } from "../../payloads/api-description.js";
import { aSchema, describeMismatch, type InputOf, runSchema, type Schema } from "../../payloads/schema.js";
import { asBytes, isBlob, isStream } from "../../utils/bytes.js";
import { check, checkOptions, type Rule } from "../../utils/options.js";
import type { HttpState } from "../http-state.js";
import { exchangeSlot } from "../http-state.js";
import { type JsonResponse, json } from "../response/json.js";

/** Options for `returns`. */
export interface ReturnsOptions {
  /** The status for data that brings none. Default 200. */
  status?: number;
}

/** The interceptor that `returns` gives. */
export interface Returns<Data> extends Summarized<HttpState, NoState> {
  readonly name: string;
  readonly openApi: ApiDescriber;
  postHandle(invocation: Invocation<unknown, HttpState>, result: unknown): Promise<unknown>;
  /** For the compiler only: what the handler may return. */
  readonly "~result"?: {
    allowed: Data | JsonResponse<Data> | { statusCode: number; headers?: object | undefined; body?: unknown };
  };
}

const aSuccessStatus: Rule = {
  accepts: (value) => Number.isInteger(value) && (value as number) >= 200 && (value as number) < 300,
  expected: "from 200 to 299",
};

const unchecked = () =>
  new TypeError("returns: the handler must give data or json(), since nothing else can be checked");

/** The data in a proxy result. */
function dataIn(response: { body?: unknown; isBase64Encoded?: unknown }): unknown {
  const made = madeByJson(response);
  if (made) return made.data;
  const { body, isBase64Encoded } = response;
  if (typeof body !== "string") return body;
  try {
    return body === "" ? undefined : JSON.parse(isBase64Encoded ? Buffer.from(body, "base64").toString() : body);
  } catch {
    throw unchecked();
  }
}

/** Whether a result is an error, a redirect or another response that has none of the route's data. */
function isOtherResponse(result: unknown): boolean {
  const status = isWebResponse(result) ? result.status : proxyStatusOf(result);
  return isError(result) || (status !== undefined && !isStream(result) && (status >= 300 || status === 204));
}

/** Makes checked data the result, so that an earlier `postHandle` still sees data. Its status is set when it is rendered. */
function passOn(invocation: Invocation, data: unknown, status: number): unknown {
  const exchange = exchangeSlot.get(invocation);
  // A schema can turn data into something that would pass for a response.
  if (!exchange || isResponse(data)) return json(data, { status });
  exchange.response.declare(data, status);
  // Returning undefined would keep the result that was not checked.
  return invocation.respond(data);
}

/**
 * Checks what a handler returns, bare or in a 2xx `json()`. The schema's output is what leaves, so fields that it
 * strips cannot leak. A mismatch is a logged 500.
 *
 * @example
 * orders.route("POST /", [jsonBody(NewOrder), returns(Order, { status: 201 })], ({ state }) => place(state.body));
 */
export function returns<S extends Schema>(schema: S, options: ReturnsOptions = {}): Returns<InputOf<S>> {
  check("returns", "schema", schema ?? null, aSchema);
  checkOptions("returns", options, { status: aSuccessStatus });
  const { status: declared = 200 } = options;

  async function checked(data: unknown): Promise<unknown> {
    if (isStream(data) || isWebResponse(data) || isBlob(data) || asBytes(data)) throw unchecked();
    const result = await runSchema(schema, data);
    if (result.issues) throw new TypeError(describeMismatch("The response", result.issues));
    return result.value;
  }

  return {
    name: "returns",
    openApi: { responses: { [declared]: { description: "", schema } } },
    async postHandle(invocation, result) {
      if (isOtherResponse(result)) return undefined;
      const status = isStream(result) ? undefined : proxyStatusOf(result);
      if (status === undefined) return passOn(invocation, await checked(result), declared);

      const response = result as { headers?: Record<string, string> };
      const headers = Object.entries(response.headers ?? {}).filter(
        ([name]) => name.toLowerCase() !== "content-length",
      );
      const made = json(await checked(dataIn(response as object)), {
        status: madeByJson(response)?.hasStatus === false ? declared : status,
        headers: Object.fromEntries(headers),
      });
      return { ...response, ...made, isBase64Encoded: false };
    },
  };
}
