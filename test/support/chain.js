import { format } from "node:util";
import { jest } from "@jest/globals";

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

export const never = () => new Promise(() => {});

export const throwing = (thrown) => () => {
  throw thrown;
};

/** Silences one console method for this test, and returns its spy. */
export const silence = (method = "error") => jest.spyOn(console, method).mockImplementation(() => {});

/** All that a silenced console method would have printed. */
export const printed = (spy) => spy.mock.calls.map((parts) => format(...parts)).join("\n");

/** An interceptor that notes each of its calls in `trace`, then does what `hooks` says. */
export function traced(name, trace, hooks = {}) {
  const labels = {
    preHandle: "pre",
    postHandle: "post",
    resolveError: "resolve",
    beforeSend: "send",
    afterCompletion: "after",
  };
  const interceptor = { name, ...hooks };
  for (const [hook, label] of Object.entries(labels)) {
    interceptor[hook] = (...parameters) => {
      trace.push(`${name}.${label}`);
      if (hooks[hook]) return hooks[hook](...parameters);
      return hook === "preHandle" ? true : undefined;
    };
  }
  return interceptor;
}

/** An interceptor whose `ran` resolves to the invocation when its cleanup runs. */
export function cleanup() {
  const interceptor = {};
  interceptor.ran = new Promise((resolve) => {
    interceptor.afterCompletion = resolve;
  });
  return interceptor;
}

/** Waits until a condition holds, and fails if it still does not after `limitMs`. */
export async function until(holds, limitMs = 10_000) {
  const givesUpAt = Date.now() + limitMs;
  while (!(await holds())) {
    if (Date.now() > givesUpAt) throw new Error(`This never held: ${holds}`);
    await sleep(10);
  }
}
