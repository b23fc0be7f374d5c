// The steps that decide what leaves: resolveError, beforeSend and sending a stream.
import type { Chain, Pause, Phase } from "./chain.js";
import { leaveBehind } from "./completing.js";
import { abandon, adoptResponse } from "./forward.js";
import type { Link } from "./plan.js";
import { logError } from "./print-error.js";

/** Calls each `resolveError` in reverse, until one gives a response. */
export function resolveError(chain: Chain): Pause | undefined {
  while (chain.error && chain.owed.resolveError > 0) {
    const { interceptor } = chain.turnTo(--chain.owed.resolveError);
    if (!interceptor.resolveError) continue;
    const pause = chain.settle(interceptor.resolveError(chain.invocation, chain.error), resolveErrorPhase);
    if (pause) return pause;
  }
  return undefined;
}

/** Calls each `beforeSend` in reverse, if there is a response. */
export function applyBeforeSend(chain: Chain): Pause | undefined {
  while (!chain.error && chain.owed.beforeSend > 0) {
    const { interceptor } = chain.turnTo(--chain.owed.beforeSend);
    if (!interceptor.beforeSend) continue;
    const pause = chain.settle(interceptor.beforeSend(chain.invocation, chain.response.accepted), beforeSendPhase);
    if (pause) return pause;
  }
  return undefined;
}

/** Writes the response out, if it leaves as a stream. */
export function send(chain: Chain): Pause | undefined {
  if (chain.stage !== "answering") return undefined;
  chain.stage = "completing";
  return chain.error ? undefined : chain.settle(chain.send?.(), sendPhase);
}

/** More than half, since a late response is lost, whereas a late cleanup still goes on. */
const answeringShare = (): number => 0.6;

function takeResolution(chain: Chain, returned: unknown): void {
  const assignment = chain.response.takeAssignment(returned);
  // A plain false is what `error instanceof X && ...` gives for any other error.
  if (!assignment && (returned === undefined || returned === false)) return;
  // Spring users pass with null, guards with true, and `error.status && ...` with 0. All of them are answers.
  if (!assignment && (!returned || returned === true)) {
    const { name } = chain.turn as Link;
    const hint = `answered ${returned === "" ? '""' : returned}; return undefined to pass an error on:`;
    logError(chain.invocation, `Interceptor ${name} ${hint}`, chain.error);
  }
  if (assignment) chain.response.assign(assignment.response);
  adoptResponse(chain, returned);
  chain.error = undefined;
}

const resolveErrorPhase: Phase = {
  accept: takeResolution,
  share: answeringShare,
  overdue(chain, pending) {
    abandon(chain, pending);
    leaveBehind(chain, { link: chain.turn as Link, hook: "resolveError" }, pending);
  },
};

const beforeSendPhase: Phase = {
  accept: adoptResponse,
  share: answeringShare,
  overdue(chain, pending) {
    abandon(chain, pending);
    leaveBehind(chain, { link: chain.turn as Link, hook: "beforeSend" }, pending);
    // The hook may be the one that redacts the response, so that cannot leave without it.
    chain.fail(chain.deadline?.error);
    // The earlier interceptors, whose beforeSend is still to come, can answer the error instead.
    chain.owed.resolveError = chain.owed.beforeSend;
  },
};

const sendPhase: Phase = {
  accept() {},
  share: answeringShare,
  overdue(chain) {
    throw chain.deadline?.error;
  },
};
