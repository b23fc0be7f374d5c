import { exceptionHandler, withInterceptors } from "lambda-interceptors";
import { throwing } from "../support/chain.js";

const answerTo = (error, options) =>
  withInterceptors(throwing(error), [exceptionHandler(RangeError, ({ message }) => message, options)])({}, {}).catch(
    () => "passed on",
  );

test("with causes, exceptionHandler takes the nearest match, and without it none", async () => {
  const wrapped = new Error("outer", { cause: new RangeError("near", { cause: new RangeError("far") }) });
  expect([await answerTo(wrapped, { causes: true }), await answerTo(wrapped)]).toEqual(["near", "passed on"]);
});

test("causes that go in a circle end the search", async () => {
  const error = new Error();
  error.cause = new Error("", { cause: error });
  expect(await answerTo(error, { causes: true })).toBe("passed on");
});

test("it looks at sixteen causes, and no more", async () => {
  const under = (depth) => (depth === 0 ? new RangeError("found") : new Error("outer", { cause: under(depth - 1) }));
  expect([await answerTo(under(16), { causes: true }), await answerTo(under(17), { causes: true })]).toEqual([
    "found",
    "passed on",
  ]);
});
