// The step between knowing the answer and letting it leave, in which transactions commit or roll back.

import { ignore } from "../../utils/awaitable.js";
import { applyBeforeSend, checkAnswer, resolveError } from "../chain/answering.js";
import type { Chain } from "../chain/chain.js";
import { type Clock, overdue } from "../chain/clock.js";
import { awaitCleanup, cleanupsOf, leaveBehind, reportCleanupError } from "../chain/completing.js";
import { DeadlineError } from "../chain/errors.js";
import type { Transaction } from "../chain/internals.js";

/** Ends each transaction, innermost first. If a commit fails, the answer is made again from that error. */
export async function endTransactions(chain: Chain, transactions: readonly Transaction[]): Promise<void> {
  for (const transaction of transactions.toReversed()) {
    try {
      if (transaction.shouldCommit()) {
        await commit(chain, transaction);
        continue;
      }
    } catch (thrown) {
      chain.mustFailWith = chain.fail(thrown);
      await resolveError(chain, chain.mustFailWith, chain.entered);
      await applyBeforeSend(chain);
      checkAnswer(chain);
    }
    await rollBack(chain, transaction);
  }
}

const andOuter = (clock: Clock): Clock[] => (clock.outer ? [clock, ...andOuter(clock.outer)] : [clock]);

/** The answer depends on the commit, so this chain and all around it wait for that for as long as Lambda allows. */
async function commit(chain: Chain, transaction: Transaction): Promise<void> {
  const clocks = andOuter(chain.clock);
  // If any of them has run out of time, the caller is about to hear of a failure.
  for (const clock of clocks) if (clock.commits === 0) clock.throwIfPassed();
  const lastMomentMs = clocks.findLast(({ deadline }) => deadline)?.msLeftAtGivingUp ?? 0;
  for (const clock of clocks) {
    clock.commits++;
    clock.msLeftAtGivingUp = lastMomentMs;
  }
  try {
    // An earlier commit may have used up all the time in which this one could answer.
    if (chain.clock.msUntilGivingUp() < 1) throw new DeadlineError();
    const pending = transaction.commit();
    chain.clock.committing = pending.catch(ignore);
    if ((await chain.clock.forShare(pending, 1)) !== overdue) return;
    leaveBehind(chain, { link: transaction.link, hook: "commit" }, pending);
    throw chain.clock.deadline?.error;
  } catch (thrown) {
    for (const clock of clocks) {
      clock.commits--;
      if (clock.isGoingForward) clock.watchLimit();
    }
    if (chain.clock.deadline?.error) chain.clock.onDeadline(chain.clock.deadline.error);
    throw thrown;
  } finally {
    shareTimeLeft(clocks, lastMomentMs);
  }
}

/** Gives each chain its usual time for cleanup again. If the commit has used that up, each gets half of what is left. */
function shareTimeLeft(clocks: readonly Clock[], lastMomentMs: number): void {
  let part = 1;
  for (const clock of clocks) {
    if (!clock.deadline) continue;
    part /= 2;
    clock.msLeftAtGivingUp = Math.min(
      clock.deadline.msLeftAtGivingUp,
      Math.max(part * clock.deadline.msLeft(), lastMomentMs),
    );
  }
}

async function rollBack(chain: Chain, transaction: Transaction): Promise<void> {
  const { link } = transaction;
  const pending = transaction.rollBack().catch((thrown) => reportCleanupError(chain, link, thrown));
  await awaitCleanup(chain, { link, hook: "rollback" }, pending, cleanupsOf(chain).length);
}
