import { DeadlineError } from "../engine/chain/errors.js";
import type { Link } from "../engine/chain/plan.js";
import { printable } from "../engine/outcome/describe-error.js";
import { plansOf } from "../engine/wrapping/wrapped-handler.js";
import { preloadLimitMs } from "../utils/duration.js";
import { within } from "../utils/within.js";

/** The interceptors of a wrapped function, and of any function that it wraps in turn. */
const linksOf = (handler: unknown): Link[] =>
  (plansOf(handler) ?? []).flatMap((plan) => [...plan.links, ...linksOf(plan.intercepted ?? plan.handler)]);

async function preloadOne({ interceptor, name }: Link): Promise<void> {
  const isDone = await within(preloadLimitMs, Promise.resolve(interceptor.preload?.()));
  if (!isDone) throw new DeadlineError(`Interceptor ${name} took more than ${preloadLimitMs} ms`);
}

/**
 * Fetches, side by side, what a handler's interceptors would fetch on their first request. It waits five seconds at most
 * and never rejects: a failure is logged, and left to the first request.
 *
 * @example
 * export const handler = withInterceptors(purchase, [http(), jwtAuth(issuer), parameters(loaders)]);
 * await preload(handler);
 */
export async function preload(handler: (...parameters: never[]) => unknown): Promise<void> {
  if (!plansOf(handler)) console.error("preload: this is no wrapped handler. For a router, give its handler.");
  const links = new Map(linksOf(handler).map((link) => [link.interceptor, link]));
  const report = (link: Link, thrown: unknown) =>
    console.error(`The preload of ${link.name} failed, and is left to the first request:`, printable(thrown));
  const loading = [...links.values()].filter(({ interceptor }) => interceptor.preload);
  await Promise.all(loading.map((link) => preloadOne(link).catch((thrown) => report(link, thrown))));
}
