import { aFunction, check } from "../../utils/options.js";
import { interceptorError } from "../chain/errors.js";
import type { Interceptor } from "../chain/interceptor.js";

const hooks = ["preHandle", "postHandle", "afterCompletion", "resolveError", "beforeSend", "scope"] as const;

/**
 * Names that people give a hook by habit, in lower case, with or without `on` in front. `scope` has none, since `scopes`
 * and `score` are ordinary words.
 */
const habits: Record<string, string[]> = {
  preHandle: ["prehandle", "prehandler", "prehandlers", "prehandling", "prehandleasync"],
  postHandle: ["posthandle", "posthandler", "posthandlers", "posthandling", "posthandleasync"],
  afterCompletion: ["aftercompletion", "aftercomplete", "aftercompleted", "aftercompleting", "aftercompletionasync"],
  resolveError: ["resolveerr", "resolveexception"],
  beforeSend: ["beforesending"],
};

/** What messages and logs call an interceptor: its `name` or its class, if it has either. */
export function nameOf(interceptor: Interceptor | undefined): string | undefined {
  const className = interceptor?.constructor?.name;
  return interceptor?.name || (className === "Object" ? undefined : className) || undefined;
}

/** Includes a class's methods, which are on its prototypes, but not the members that every object has. */
function memberNames(value: object | null): string[] {
  if (!value || value === Object.prototype) return [];
  return [...Object.getOwnPropertyNames(value), ...memberNames(Object.getPrototypeOf(value))];
}

/** Whether two words are the same but for one letter that is added, dropped, changed or swapped with the next. */
function isOneSlipApart(a: string, b: string): boolean {
  if (Math.abs(a.length - b.length) > 1) return false;
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  const [restA, restB] = [a.slice(same), b.slice(same)];
  const swapped = `${restA[1]}${restA[0]}${restA.slice(2)}`;
  return [restA.slice(1), swapped].includes(restB) || [restA, restA.slice(1)].includes(restB.slice(1));
}

/** Whether a member was meant to be this hook, and would never be called. */
function isMisspelling(members: Record<string, unknown>, member: string, hook: string): boolean {
  const written = member.toLowerCase();
  const meant = hook.toLowerCase();
  if (written === meant) return true;
  const habitual = habits[hook];
  if (!habitual || members[hook]) return false;
  const isHabit = habitual.includes(written.startsWith("on") ? written.slice(2) : written);
  // Fastify's `preHandler` also takes a list.
  return (isHabit || isOneSlipApart(written, meant)) && [members[member]].flat().some(aFunction.accepts);
}

/** Refuses what is not an interceptor, with a message that says how to fix it. */
export function checkInterceptor(candidate: Interceptor, name: string): void {
  if (typeof candidate === "function") {
    const { prototype } = candidate as { prototype?: Interceptor };
    const isClass = /^class\b/.test(String(candidate)) || hooks.some((hook) => prototype?.[hook]);
    throw interceptorError(
      name,
      isClass ? `is a class: write new ${name}()` : `is a function: call it, as in ${name}()`,
    );
  }
  if (Array.isArray(candidate)) throw interceptorError(name, "is a list: spread it, as in [...list]");
  const names = memberNames(candidate).filter((member) => !(hooks as readonly string[]).includes(member));
  for (const hook of hooks) {
    const misspelt = names.find((member) => isMisspelling(candidate as Record<string, unknown>, member, hook));
    if (misspelt) throw interceptorError(name, `has ${misspelt}: rename it ${hook}`);
    if (candidate?.[hook] !== undefined) check(name, hook, candidate[hook], aFunction);
  }
  if (hooks.some((hook) => candidate?.[hook])) return;
  const isMiddy = names.some((member) => /^(before|after|onError)$/.test(member));
  throw interceptorError(
    name,
    isMiddy ? "is a Middy middleware: wrap it in fromMiddy()" : `has no hook: add one of ${hooks.join(", ")}`,
  );
}
