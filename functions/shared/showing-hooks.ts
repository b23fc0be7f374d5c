import type { Interceptor } from "lambda-interceptors";

/** With SHOW_HOOKS set, prints each hook as it is called. `npm run demo` shows the order of the chain this way. */
export function showingHooks<const List extends readonly Interceptor[]>(interceptors: List): List {
  if (!process.env.SHOW_HOOKS) return interceptors;
  const show = (interceptor: Interceptor) =>
    new Proxy(interceptor, {
      get(target, hook: keyof Interceptor) {
        const member: unknown = target[hook];
        if (typeof member !== "function" || !Object.hasOwn(target, hook)) return member;
        return (...parameters: unknown[]) => {
          console.log(`hook ${hook} ${target.name}`);
          return member.apply(target, parameters);
        };
      },
    });
  return interceptors.map(show) as never;
}
