import { type Interceptor, mistake, nameOf } from "../chain/interceptor.js";
import { aFunction, check } from "./check-options.js";

const hooks = ["preHandle", "postHandle", "afterCompletion", "resolveError", "beforeSend", "scope"] as const;

/** Includes inherited names, since a class keeps its methods on its prototypes. */
const memberNames = (value: object | null): string[] =>
  value ? [...Object.getOwnPropertyNames(value), ...memberNames(Object.getPrototypeOf(value))] : [];

/** Refuses what is not an interceptor, with the cure in the message. */
export function checkInterceptor(candidate: Interceptor, index: number): Interceptor {
  const name = nameOf(candidate, index);
  if (typeof candidate === "function") throw mistake(name, `is a function: call it, as in ${name}()`);

  const members = memberNames(candidate);
  for (const hook of hooks) {
    const miscased = members.find((member) => member !== hook && member.toLowerCase() === hook.toLowerCase());
    if (miscased) throw mistake(name, `has ${miscased}: rename it ${hook}`);
    if (candidate?.[hook] !== undefined) check(name, hook, candidate[hook], aFunction);
  }
  if (hooks.some((hook) => candidate?.[hook])) return candidate;
  throw mistake(
    name,
    members.some((member) => /^(before|after|onError)$/.test(member))
      ? "is a Middy middleware: wrap it in fromMiddy()"
      : `has no hook: add one of ${hooks.join(", ")}`,
  );
}
