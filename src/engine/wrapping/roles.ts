// The few built-in interceptors whose place in a list matters carry a mark. A name would not do, since anybody may use it.
import type { Interceptor } from "../chain/interceptor.js";
import type { Link } from "../chain/plan.js";

/** The member that has the mark. */
export const roleKey: unique symbol = /* @__PURE__ */ Symbol.for("lambda-interceptors.role");

/** Which of those built-ins an interceptor is, if any. */
export const roleOf = (interceptor: Interceptor): "http" | "exceptionHandler" | undefined =>
  Object(interceptor)[roleKey];

const warnedOf = /* @__PURE__ */ new WeakSet<Interceptor>();

/** This only warns, since the rest of such a list works, and the exception handler still gets the errors from before `http()`. */
export function warnOfEarlyExceptionHandlers(links: readonly Link[]): void {
  const httpAt = links.findIndex(({ interceptor }) => roleOf(interceptor) === "http");
  for (const { interceptor, name } of links.slice(0, Math.max(httpAt, 0))) {
    if (roleOf(interceptor) !== "exceptionHandler" || warnedOf.has(interceptor)) continue;
    warnedOf.add(interceptor);
    console.warn(`${name} is listed before http(), which answers every error first. List it after http().`);
  }
}
