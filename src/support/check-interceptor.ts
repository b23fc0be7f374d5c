import { mistake } from "../chain/errors.js";
import type { Interceptor } from "../chain/interceptor.js";
import { aFunction, check } from "./options.js";

const hooks = ["preHandle", "postHandle", "afterCompletion", "resolveError", "beforeSend", "scope"] as const;

/** Names that people give a hook by habit. `scope` has none, since `scopes` and `score` are ordinary words. */
const habits: Record<string, RegExp> = {
  preHandle: /^(on)?prehandl(e|er|ers|ing|eAsync)$/i,
  postHandle: /^(on)?posthandl(e|er|ers|ing|eAsync)$/i,
  afterCompletion: /^(on)?aftercomplet(ion|e|ed|ing|ionAsync)$/i,
  resolveError: /^resolve(err|exception)$/i,
  beforeSend: /^beforesending$/i,
};

/** What messages and logs call an interceptor: its `name` or its class, if it has either. */
export function nameOf(interceptor: Interceptor | undefined): string | undefined {
  const className = interceptor?.constructor?.name;
  return interceptor?.name || (className === "Object" ? undefined : className) || undefined;
}

/** Includes inherited names, since a class keeps its methods on its prototypes. */
const memberNames = (value: object | null): string[] =>
  value ? [...Object.getOwnPropertyNames(value), ...memberNames(Object.getPrototypeOf(value))] : [];

/** Whether two words are the same but for one letter that is added, dropped, changed or swapped with the next. */
function isOneSlipApart(a: string, b: string): boolean {
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  const [restA, restB] = [a.slice(same), b.slice(same)];
  const swapped = `${restA[1]}${restA[0]}${restA.slice(2)}`;
  return [restA.slice(1), swapped].includes(restB) || [restA, restA.slice(1)].includes(restB.slice(1));
}

/** The member that was meant to be this hook, and would never be called. */
function misspeltHook(candidate: object, names: string[], hook: string): string | undefined {
  const habit = habits[hook];
  const members = candidate as Record<string, unknown>;
  return names.find((member) => {
    if (member === hook) return false;
    if (member.toLowerCase() === hook.toLowerCase()) return true;
    if (!habit || members[hook]) return false;
    const isNear = habit.test(member) || isOneSlipApart(member.toLowerCase(), hook.toLowerCase());
    return isNear && typeof members[member] === "function";
  });
}

/** Refuses what is not an interceptor, with the cure in the message. */
export function checkInterceptor(candidate: Interceptor, name: string): void {
  if (typeof candidate === "function") {
    const { prototype } = candidate as { prototype?: Interceptor };
    const isClass = /^class\b/.test(String(candidate)) || hooks.some((hook) => prototype?.[hook]);
    throw mistake(name, isClass ? `is a class: write new ${name}()` : `is a function: call it, as in ${name}()`);
  }
  const names = memberNames(candidate);
  for (const hook of hooks) {
    const misspelt = misspeltHook(candidate, names, hook);
    if (misspelt) throw mistake(name, `has ${misspelt}: rename it ${hook}`);
    if (candidate?.[hook] !== undefined) check(name, hook, candidate[hook], aFunction);
  }
  if (hooks.some((hook) => candidate?.[hook])) return;
  const isMiddy = names.some((member) => /^(before|after|onError)$/.test(member));
  throw mistake(
    name,
    isMiddy ? "is a Middy middleware: wrap it in fromMiddy()" : `has no hook: add one of ${hooks.join(", ")}`,
  );
}
