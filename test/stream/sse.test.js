import { jest } from "@jest/globals";
import { http } from "lambda-interceptors/http";
import { sse, withStreamingInterceptors } from "lambda-interceptors/stream";
import { httpEvent, invokeStreaming } from "lambda-interceptors/testing";
import { never, sleep } from "../support/chain.js";
import { finishCall, useFakeTimers } from "../support/clock.js";

useFakeTimers();

const streamed = (events, options, timeoutMs = 60_000) =>
  finishCall(() =>
    invokeStreaming(
      withStreamingInterceptors(() => sse(events(), options), [http()]),
      httpEvent(),
      { timeoutMs },
    ),
  );

const only = (item) =>
  async function* () {
    yield item;
  };

test.each([
  ["hello", "data: hello\n\n"],
  ["", "data: \n\n"],
  ["a\nid: 1\revent: b\r\n\r\nc", "data: a\ndata: id: 1\ndata: event: b\ndata: \ndata: c\n\n"],
  [{ data: { a: "\n" }, event: "price", id: 7, retry: 10 }, 'event: price\nid: 7\nretry: 10\ndata: {"a":"\\n"}\n\n'],
  [{ data: null }, "data: null\n\n"],
  [{ id: "" }, "id: \n\n"],
])("%j is sent as %j", async (item, body) => {
  expect((await streamed(only(item))).result).toMatchObject({ body, headers: { "content-type": "text/event-stream" } });
});

test.each([{ event: "a\ndata: b" }, { id: "a\rb" }, { id: "\0" }, { retry: "1\n" }, { price: 1 }, 7])(
  "%j is refused",
  async (item) => {
    expect((await streamed(only(item))).error.message).toMatch(/^sse: an event/);
  },
);

test.each([
  [undefined, 2],
  [{ heartbeatMs: 10_000 }, 3],
])("with %j, 35 idle seconds bring %i comments", async (options, comments) => {
  async function* slow() {
    yield await sleep(35_000).then(() => "late");
  }
  expect((await streamed(slow, options)).result.body).toBe(`${":\n\n".repeat(comments)}data: late\n\n`);
});

test("at the deadline the source is closed, and no timer is left", async () => {
  const source = { next: never, return: jest.fn(), [Symbol.asyncIterator]: () => source };
  const startedAt = Date.now();
  expect((await streamed(() => source, {}, 1000)).error.name).toBe("DeadlineError");
  expect(source.return).toHaveBeenCalled();
  expect(Date.now() - startedAt).toBeLessThan(1000);
});

test("a generator function that was not called is refused", () => {
  expect(() => sse(only("a"))).toThrow("call the generator function");
});

test("closing the body cancels a web stream that has nothing to say", async () => {
  let isCancelled = false;
  const events = new ReadableStream({
    cancel() {
      isCancelled = true;
    },
  });
  const body = sse(events).body[Symbol.asyncIterator]();
  await Promise.all([body.next(), body.return()]);
  expect(isCancelled).toBe(true);
});
