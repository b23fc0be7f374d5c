import { readFileSync } from "node:fs";
import { withInterceptors } from "lambda-interceptors";
import { lambdaContext } from "lambda-interceptors/testing";

const scenarios = readFileSync(new URL("spring/traces.jsonl", import.meta.url), "utf8")
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));

const styles = {
  sync: (hook) => hook,
  async:
    (hook) =>
    async (...parameters) => {
      await new Promise(setImmediate);
      return hook(...parameters);
    },
};

async function replay({ interceptors, handler, resolves }, style) {
  const trace = [];
  const step = (place, behaviour, detail = "") => {
    trace.push(place + detail);
    if (behaviour === "throw") throw new Error(place);
  };
  const resolver = {
    resolveError: style((_, error) => {
      trace.push(`resolve(${error.message})`);
      return resolves ? "resolver" : undefined;
    }),
  };
  const list = interceptors.map(({ pre, post, after }, index) => {
    const name = "AB"[index];
    return {
      preHandle: style(({ respond }) => {
        step(`${name}.pre`, pre);
        return pre === "pass" || respond(name);
      }),
      postHandle: style(() => step(`${name}.post`, post)),
      afterCompletion: style((_, error) => step(`${name}.after`, after, `(${error?.message ?? ""})`)),
    };
  });
  const handle = style(() => step("handler", handler) ?? "handler");
  const outcome = await withInterceptors(handle, [resolver, ...list], { onCleanupError() {} })(
    {},
    lambdaContext(),
  ).then(
    (returns) => ({ returns }),
    (error) => ({ throws: error.message }),
  );
  return { interceptors, handler, resolves, trace: trace.join(" "), ...outcome };
}

test.each(Object.keys(styles))("all of Spring's scenarios replay exactly with %s hooks", async (style) => {
  expect(scenarios).toHaveLength(628);
  for (const scenario of scenarios) expect(await replay(scenario, styles[style])).toEqual(scenario);
});
