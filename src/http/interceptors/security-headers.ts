import type { Interceptor } from "../../engine/chain/interceptor.js";
import { anObject, aString, check } from "../../utils/options.js";
import { type HttpState, httpStateOf } from "../http-state.js";
import { checkField } from "../response/headers.js";

const defaults = {
  "content-security-policy": "default-src 'none'; frame-ancestors 'none'",
  "referrer-policy": "no-referrer",
  "strict-transport-security": "max-age=31536000; includeSubDomains",
  "x-content-type-options": "nosniff",
  "x-frame-options": "DENY",
};

/**
 * Puts security headers that suit an API on every response. `overrides` changes or adds headers by name, and `false`
 * leaves one out.
 *
 * @example
 * securityHeaders({ "cache-control": "no-store", "x-frame-options": false })
 */
export function securityHeaders(
  overrides: Record<`${string}-${string}`, string | false> = {},
): Interceptor<unknown, HttpState> {
  check("securityHeaders", "overrides", overrides, anObject);
  const headers = new Map(Object.entries(defaults));
  for (const [name, value] of Object.entries(overrides)) {
    check("securityHeaders", name, name, {
      accepts: () => name.includes("-"),
      expected: "a header's name, such as x-frame-options",
    });
    if (value === false) {
      headers.delete(name.toLowerCase());
    } else {
      check("securityHeaders", name, value, { accepts: aString.accepts, expected: "a string or false" });
      checkField(name, value);
      headers.set(name.toLowerCase(), value);
    }
  }
  return {
    name: "securityHeaders",
    preHandle(invocation) {
      const { response } = httpStateOf("securityHeaders", invocation);
      for (const [name, value] of headers) response.setHeader(name, value);
      return true;
    },
  };
}
