// The step between knowing the answer and letting it leave, in which transactions commit or roll back.
import { answeringShare, applyBeforeSend, resolveError } from "./answering.js";
import type { Chain } from "./chain.js";
import { awaitCleanup, laterCleanupsOf, leaveBehind, reportCleanupError } from "./completing.js";
import type { OpenTransaction } from "./internals.js";
import { overdue } from "./waiting.js";

/** Ends each transaction, innermost first. If a commit fails, the answer is made again from that error. */
export async function endTransactions(chain: Chain, transactions: readonly OpenTransaction[]): Promise<void> {
  for (const transaction of transactions.toReversed()) {
    try {
      if (!chain.invocation.error && transaction.shouldCommit()) {
        await commit(chain, transaction);
        continue;
      }
    } catch (thrown) {
      await resolveError(chain, thrown, chain.entered, transaction.isFailure);
      await applyBeforeSend(chain);
    }
    await rollBack(chain, transaction);
  }
}

async function commit(chain: Chain, transaction: OpenTransaction): Promise<void> {
  const pending = transaction.commit();
  if ((await chain.waiting.forShare(pending, answeringShare)) !== overdue) return;
  leaveBehind(chain, { link: transaction.link, hook: "commit" }, pending);
  throw chain.cutoff.deadline?.error;
}

async function rollBack(chain: Chain, transaction: OpenTransaction): Promise<void> {
  const { link } = transaction;
  const pending = transaction.rollBack().catch((thrown) => reportCleanupError(chain, link, thrown));
  await awaitCleanup(chain, { link, hook: "rollback" }, pending, laterCleanupsOf(chain).length);
}
