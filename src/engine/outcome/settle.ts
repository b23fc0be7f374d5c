// The step between knowing the answer and letting it leave, in which transactions commit or roll back. It is in the engine
// since a `transaction()` of an earlier release counts on that, and would otherwise be answered as a success and never commit.

import { applyBeforeSend, checkAnswer, resolveError } from "../chain/answering.js";
import type { Chain } from "../chain/chain.js";
import { overdue } from "../chain/clock.js";
import { awaitCleanup, cleanupsOf, leaveBehind, reportCleanupError } from "../chain/completing.js";
import { DeadlineError } from "../chain/errors.js";
import type { Transaction } from "./open-transactions.js";
import { transactionsSlot } from "./open-transactions.js";

/** Ends each transaction, innermost first. If a commit fails, the answer is made again from that error. */
export async function settle(chain: Chain): Promise<void> {
  for (const transaction of transactionsSlot.get(chain.invocation)?.toReversed() ?? []) {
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

/** The answer depends on the commit, so the chain waits for that for as long as Lambda allows. */
async function commit(chain: Chain, transaction: Transaction): Promise<void> {
  const { clock } = chain;
  if (clock.commits === 0) clock.throwIfPassed();
  const release = transaction.holdCutoff?.();
  try {
    // An earlier commit may have used up all the time in which this one could answer.
    if (clock.msUntilGivingUp() < 1) throw new DeadlineError();
    const pending = transaction.commit();
    if ((await clock.forShare(pending, 1)) !== overdue) return;
    leaveBehind(chain, { link: transaction.link, hook: "commit" }, pending);
    throw clock.deadline?.error;
  } finally {
    release?.(transaction.state === "committed");
  }
}

async function rollBack(chain: Chain, transaction: Transaction): Promise<void> {
  const { link } = transaction;
  const pending = transaction.rollBack().catch((thrown) => reportCleanupError(chain, link, thrown));
  await awaitCleanup(chain, { link, hook: "rollback" }, pending, cleanupsOf(chain).length);
}
