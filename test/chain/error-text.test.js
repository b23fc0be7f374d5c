// The exact text of a logged error.
import { exceptionHandler, withInterceptors } from "lambda-interceptors";
import { requestLog } from "lambda-interceptors/observability";
import { silence, throwing } from "../support/chain.js";

const bare = (message, members) => Object.assign(new Error(message), { stack: undefined }, members);

async function consoleTextOf(thrown) {
  const errors = silence();
  await withInterceptors(() => 1, [{ afterCompletion: throwing(thrown) }])({}, {});
  return errors.mock.calls[0][0].stack;
}

async function linesFor(thrown, ...list) {
  const lines = [];
  const log = requestLog({ write: (_level, message, { error }) => lines.push({ message, error }) });
  await withInterceptors(throwing(thrown), [log, ...list])({}, {}).catch(() => {});
  return lines;
}

test.each([
  [bare("down"), "Error: down"],
  [bare("down", { code: "E_DB" }), "Error: down (code E_DB)"],
  [bare("down", { code: null }), "Error: down"],
  [bare("down", { code: { token: "secret" } }), "Error: down"],
  [bare("down", { cause: () => "secret" }), "Error: down"],
  [{}, "Error: "],
])("error %# is printed as %s", async (thrown, text) => {
  expect(await consoleTextOf(thrown)).toBe(text);
});

test("sixteen errors are followed, along causes or side by side", async () => {
  let chained = bare("root");
  for (let n = 0; n < 30; n++) chained = bare("link", { cause: chained });
  expect((await consoleTextOf(chained)).split("\nCaused by: ")).toEqual([
    ...Array(16).fill("Error: link"),
    "[Truncated]",
  ]);
  const [{ error }] = await linesFor(bare("many", { errors: Array.from({ length: 30 }, () => bare("one")) }));
  expect(error.errors).toHaveLength(16);
});

test("under requestLog, a swallowed error goes there and not to the console", async () => {
  const errors = silence();
  const [line] = await linesFor(bare("down"), { resolveError: () => null });
  expect([line.message, line.error.message, errors.mock.calls]).toEqual([
    expect.stringContaining("answered null"),
    "down",
    [],
  ]);
});

test("an error that is answered with a value is not logged as swallowed", async () => {
  expect(await linesFor(bare("down"), { resolveError: () => "answer" })).toHaveLength(1);
});

test("a thrown string is the message that hooks see, and a proxy that refuses everything is no error", async () => {
  const messageOf = (thrown) =>
    withInterceptors(throwing(thrown), [exceptionHandler(Error, ({ message }) => message)])({}, {});
  const refusing = new Proxy({}, { getPrototypeOf: throwing(new Error("no")) });
  expect([await messageOf("down"), await messageOf(refusing)]).toEqual(["down", "A non-Error was thrown"]);
});
