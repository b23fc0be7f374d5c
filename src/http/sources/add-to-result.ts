import type { HttpResult, HttpSource } from "./source.js";

/** A copy of a finished result with one more header, where its source reads headers. A header it already has stays. */
export function addToResult(result: Partial<HttpResult>, source: HttpSource, name: string, value: string): object {
  const { headers, multiValueHeaders } = result;
  if (Object.keys({ ...headers, ...multiValueHeaders }).some((present) => present.toLowerCase() === name))
    return result;
  return source === "alb-multi"
    ? { ...result, multiValueHeaders: { ...multiValueHeaders, [name]: [value] } }
    : { ...result, headers: { ...headers, [name]: value } };
}
