import { AsyncLocalStorage } from "node:async_hooks";
import { withInterceptors } from "lambda-interceptors";
import { lambdaContext } from "lambda-interceptors/testing";
import { sleep, throwing } from "../support/chain.js";

const waiting = { preHandle: () => sleep(1).then(() => true) };

describe.each([
  ["first in the list", []],
  ["after an async hook", [waiting]],
  ["inside a scope", [{ scope: (_, proceed) => sleep(1).then(proceed) }, waiting]],
])("an async context that a sync preHandle enters %s", (_, earlier) => {
  test.each([
    ["success", () => sleep(1), ["handler", "postHandle", "beforeSend", "afterCompletion"]],
    ["an error", throwing(new Error("boom")), ["handler", "resolveError", "beforeSend", "afterCompletion"]],
  ])("reaches every later step on %s", async (_, work, expected) => {
    const storage = new AsyncLocalStorage();
    const steps = [];
    const note = (step, then) => () => {
      if (storage.getStore() === "mine") steps.push(step);
      return then?.();
    };
    const entering = {
      preHandle: () => storage.enterWith("mine") ?? true,
      postHandle: note("postHandle"),
      resolveError: note("resolveError", () => "resolved"),
      beforeSend: note("beforeSend"),
      afterCompletion: note("afterCompletion"),
    };
    await withInterceptors(note("handler", work), [...earlier, entering, waiting])({}, lambdaContext());
    expect(steps).toEqual(expected);
  });
});
