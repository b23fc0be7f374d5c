import { jest } from "@jest/globals";
import { preload, when, withInterceptors } from "lambda-interceptors";
import { eachRecord } from "lambda-interceptors/batch";
import { http, mapped, router } from "lambda-interceptors/http";
import { jwtAuth } from "lambda-interceptors/http/jwt";
import { parameters } from "lambda-interceptors/parameters";
import { withStreamingInterceptors } from "lambda-interceptors/stream";
import { invoke } from "lambda-interceptors/testing";
import { never, printed, silence, throwing } from "../support/chain.js";
import { behindHttp, send } from "../support/http.js";
import { startIssuer } from "../support/issuer.js";

const issuer = await startIssuer();
afterAll(() => issuer.stop());
afterEach(() => jest.useRealTimers());

test("keys and parameters are fetched side by side, and the first request fetches nothing", async () => {
  let loads = 0;
  // Each answers only once the other has been asked.
  const asked = new Promise((resolve) => {
    issuer.keys = (response) => (loads > 0 ? resolve(response.end(issuer.keySet)) : response.destroy());
  });
  const handler = behindHttp(
    ({ limit }) => limit,
    [jwtAuth(issuer.options), parameters({ limit: () => ++loads && asked.then(() => 7) })],
  );
  await preload(handler);
  expect(issuer.paths).toHaveLength(2);
  expect((await send(handler, { headers: { authorization: `Bearer ${await issuer.sign()}` } })).json()).toBe(7);
  expect([issuer.paths.length, loads]).toEqual([2, 1]);
});

const nothing = () => {};

test.each([
  ["a router's groups", (own) => router([http()]).group("/", [own]).get("/a", nothing).get("/b", nothing).handler],
  ["a batch", (own) => eachRecord(nothing, [own])],
  ["a stream", (own) => withStreamingInterceptors(nothing, [own])],
  [
    "when and mapped",
    (own) =>
      behindHttp(nothing, [
        mapped(
          when(() => false, own),
          {},
        ),
      ]),
  ],
  ["a wrapped router", (own) => withInterceptors(router([http(), own]).handler, [])],
  ["a mounted handler", (own) => router([http()]).get("/", withInterceptors(nothing, [own])).handler],
])("a user's interceptor takes part once, in %s", async (_, wrap) => {
  class Pool {
    loads = 0;
    preHandle = () => true;
    preload() {
      this.loads++;
    }
  }
  const pool = new Pool();
  await preload(wrap(pool));
  expect(pool.loads).toBe(1);
});

test.each([
  ["fails", throwing(new Error("down")), "down"],
  ["hangs", never, "took more than 5000 ms"],
])("a load that %s is logged, and left to the first request", async (_, firstLoad, logged) => {
  jest.useFakeTimers();
  const errors = silence();
  const loads = [firstLoad, () => 7];
  const handler = withInterceptors(
    (_event, _context, { state }) => state.limit,
    [parameters({ limit: () => loads.shift()() })],
  );
  await Promise.all([preload(handler), jest.advanceTimersByTimeAsync(5000)]);
  expect(printed(errors)).toMatch(new RegExp(`preload of parameters failed.*${logged}`, "s"));
  expect(await invoke(handler, {})).toBe(7);
});

test("what is no wrapped handler is logged too", async () => {
  const errors = silence();
  await preload(router([http()]));
  expect(printed(errors)).toContain("For a router, give its handler");
});
