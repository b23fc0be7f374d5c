// The steps that decide what leaves: resolveError, beforeSend and sending a stream. None of them throws: an error that
// nobody has answered stays in `chain.error`.

import { isThenable } from "../../utils/awaitable.js";
import type { Chain } from "./chain.js";
import { overdue } from "./clock.js";
import { leaveBehind } from "./completing.js";
import type { Output } from "./internals.js";
import type { Link } from "./plan.js";
import { givenBy } from "./response-slot.js";

/** The share of the time left that making the response may take. It is over half, since a late response is lost altogether. */
const answeringShare = 0.6;

/** Fails the chain, and asks the `resolveError` of each of `links` in reverse until one gives a response. */
export async function resolveError(chain: Chain, thrown: unknown, links: readonly Link[]): Promise<void> {
  const error = chain.fail(thrown);
  for (const link of links.toReversed()) {
    if (!link.interceptor.resolveError) continue;
    try {
      chain.currentLink = link;
      const returned = link.interceptor.resolveError(chain.response.owner, error);
      const given = isThenable(returned) ? await awaitAnswer(chain, link, "resolveError", returned) : returned;
      const resolution = given === overdue ? undefined : takeResolution(chain, link, given);
      if (!resolution || !chain.accepts(resolution.response)) continue;
      chain.answer(resolution.response);
      chain.error = undefined;
      return;
    } catch (thrownByHook) {
      return resolveError(chain, thrownByHook, resolversAfterFailure(chain, link, thrownByHook));
    }
  }
}

/** Calls each `beforeSend` in reverse, for as long as there is a response. */
export async function applyBeforeSend(chain: Chain): Promise<void> {
  for (let place = chain.entered.length - 1; place >= 0 && !chain.error; place--) {
    const link = chain.entered[place] as Link;
    if (!link.interceptor.beforeSend) continue;
    try {
      chain.currentLink = link;
      const returned = link.interceptor.beforeSend(chain.response.owner, chain.response.accepted);
      const given = isThenable(returned) ? await awaitAnswer(chain, link, "beforeSend", returned) : returned;
      // The hook may be the one that redacts the response, so the response must not leave without it.
      if (given === overdue) await resolveError(chain, chain.clock.deadline?.error, enteredBefore(chain, link));
      else chain.adoptResponse(given);
    } catch (thrown) {
      await resolveError(chain, thrown, resolversAfterFailure(chain, link, thrown));
    }
  }
}

/** Fails the chain if its response must not leave. No hook is asked, since they have all had their say. */
export function checkAnswer(chain: Chain): void {
  if (chain.error) return;
  try {
    if (!chain.accepts(chain.response.accepted)) throw chain.mustFailWith;
    chain.policy.checkAnswer(chain.invocation);
  } catch (thrown) {
    chain.fail(thrown);
  }
}

/** Writes the response out as a stream, if there is a response. */
export async function send(chain: Chain, output: Output): Promise<void> {
  if (chain.error) return;
  try {
    if ((await chain.clock.forShare(output.send(), answeringShare)) === overdue) throw chain.clock.deadline?.error;
  } catch (thrown) {
    chain.fail(thrown);
  }
}

/** Waits for what a hook returned. If its share of the time ends first, the chain goes on without it. */
async function awaitAnswer(chain: Chain, link: Link, hook: string, returned: PromiseLike<unknown>): Promise<unknown> {
  const pending = Promise.resolve(returned);
  const given = await chain.clock.forShare(pending, answeringShare);
  if (given === overdue) {
    chain.abandon(pending);
    leaveBehind(chain, { link, hook }, pending);
  }
  return given;
}

/** The response with which a `resolveError` has answered, or nothing if it passes the error on. */
function takeResolution(chain: Chain, { name }: Link, returned: unknown): { response: unknown } | undefined {
  const assignment = chain.response.takeAssignment();
  if (assignment) return givenBy(assignment, returned);
  // A plain false is what `error instanceof X && ...` gives for any other error.
  if (returned === undefined || returned === false) return undefined;
  // These are answers, but are often meant to pass: Spring uses null, and `error.status && ...` can give 0.
  if (!returned || returned === true) {
    const hint = `answered ${returned === "" ? '""' : returned}; return undefined to pass an error on:`;
    chain.policy.logError(chain.invocation, `Interceptor ${name} ${hint}`, chain.error);
  }
  return { response: returned };
}

const enteredBefore = ({ entered }: Chain, link: Link): Link[] => entered.slice(0, entered.indexOf(link));

/**
 * Who may answer what a hook has thrown on the way out. After an interceptor that answers every error, the earlier interceptors may.
 * Anywhere else nobody may, as in Spring.
 */
function resolversAfterFailure(chain: Chain, link: Link, thrown: unknown): Link[] {
  const earlier = enteredBefore(chain, link);
  if (!chain.policy.answersLateErrors(chain.invocation, earlier)) return [];
  chain.policy.logReplacedError(chain.invocation, link.name, thrown);
  return earlier;
}
