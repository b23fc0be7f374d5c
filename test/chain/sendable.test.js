// An answer that Lambda's runtime could not turn into JSON fails inside the chain, where cleanup still hears of it.
import { jest } from "@jest/globals";
import { withInterceptors } from "lambda-interceptors";
import { lambdaContext } from "lambda-interceptors/testing";
import { throwing } from "../support/chain.js";

const answering = (answer) => withInterceptors(() => answer, [])({}, lambdaContext());

class Unsendable {
  toJSON() {
    throw new TypeError("Not this one");
  }
}

test.each([
  ["a class's toJSON", { order: new Unsendable() }],
  ["a function's toJSON", { order: Object.assign(() => {}, { toJSON: throwing(new TypeError("Not this one")) }) }],
  ["a bigint far down", { a: { b: { c: { d: 1n } } } }],
])("it is refused for %s", async (_, answer) => {
  await expect(answering(answer)).rejects.toMatchObject({ name: "TypeError" });
});

test("the body of a proxy result is not copied to find that out", async () => {
  const answer = { statusCode: 200, multiValueHeaders: { vary: ["origin"] }, cookies: null, body: "text" };
  const stringify = jest.spyOn(JSON, "stringify");
  expect(await answering(answer)).toBe(answer);
  expect(stringify.mock.calls.flat()).not.toContain(answer);
});
