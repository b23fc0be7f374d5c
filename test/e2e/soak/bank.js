// The function under test: transfers between accounts, by request, by record and by whole batch, in either order of the list.
import { setTimeout as sleep } from "node:timers/promises";
import { timeout, withInterceptors } from "lambda-interceptors";
import { eachRecord, recordJson } from "lambda-interceptors/batch";
import { http, jsonBody } from "lambda-interceptors/http";
import { idempotent } from "lambda-interceptors/idempotency";
import { pgTransaction } from "lambda-interceptors/pg";
import { httpEvent, lambdaContext, sqsEvent } from "lambda-interceptors/testing";

/** A key is held for this long. */
export const timeoutMs = 1000;

async function transfer(tx, { key, from, to, amount, mishap }) {
  const move = (id, change) => tx.query("update accounts set balance = balance + $2 where id = $1", [id, change]);
  await tx.query("insert into transfers values ($1)", [key]);
  await move(from, -amount);
  if (mishap === "throws") throw new Error("A bug");
  if (mishap === "slow query") await tx.query("select pg_sleep(1)");
  if (mishap === "slow code") await sleep(700);
  if (mishap === "caught error") await tx.query("select 1 / 0").catch(() => {});
  await move(to, amount);
}

/** The ways to send an order. Each gives whether the function has acknowledged it. */
export function openBank(pool, store, inTransaction = pgTransaction(pool)) {
  const once = idempotent({ store, key: ({ state }) => state.body.key });
  const handler = (_event, _context, { state }) => transfer(state.tx, state.body);
  const call = (wrapped, event) => wrapped(event, lambdaContext({ timeoutMs })).catch(() => undefined);
  const byRequest = (wrapped) => async (body) => (await call(wrapped, httpEvent({ body })))?.statusCode === 204;
  const byRecord = (wrapped) => async (body) =>
    (await call(wrapped, sqsEvent([{ body }, { body }])))?.batchItemFailures.length === 0;
  function wholeBatch(event, context, { state: { tx } }) {
    return inBatch(event, Object.assign(context, { tx }));
  }
  const inBatch = eachRecord((_record, { tx }, { state }) => transfer(tx, state.body), [recordJson(), once]);

  const lists = [
    [once, inTransaction],
    [inTransaction, once],
  ];
  return [
    ...lists.map((list) => byRequest(withInterceptors(handler, [http(), timeout(600), jsonBody(), ...list]))),
    ...lists.map((list) => byRecord(eachRecord(handler, [recordJson(), ...list], { concurrency: 1 }))),
    byRecord(withInterceptors(wholeBatch, [inTransaction])),
  ];
}
