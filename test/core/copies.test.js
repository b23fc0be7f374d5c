// A process can have several copies of the library: both builds, or an earlier release beside today's. Each seam must hold
// between any two, in one list and with one chain inside another.
import { createRequire } from "node:module";
import { jest } from "@jest/globals";
import { httpEvent, sqsEvent } from "lambda-interceptors/testing";
import * as released from "../released/latest.mjs";
import { finishCall, useFakeTimers } from "../support/clock.js";

const [imported, required] = [{}, {}];
for (const entry of ["", "/batch", "/http", "/idempotency", "/observability"]) {
  Object.assign(imported, await import(`lambda-interceptors${entry}`));
  // By its path, since the mutation tests lead the package's name to the source.
  Object.assign(required, createRequire(import.meta.url)(`../../dist/cjs${entry}/index.js`));
}

useFakeTimers();
beforeEach(() => jest.spyOn(console, "error").mockImplementation(() => {}));
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const never = () => new Promise(() => {});

/** A transaction that notes how it has ended. */
const noting = (copy, steps, commit = () => {}) =>
  copy.transaction(async (run) => {
    await run().catch((error) => Promise.reject(steps.push("rollback") && error));
    await commit();
    steps.push("commit");
  });

describe.each([
  ["the ES module and CommonJS", imported, required],
  ["CommonJS and the ES module", required, imported],
  ["today's and the last release", imported, released],
  ["the last release and today's", released, imported],
])("%s", (_pair, one, other) => {
  test("are two copies", () => expect(one.http).not.toBe(other.http));

  describe("in one list", () => {
    test("a transaction commits, or rolls back for a refusal", async () => {
      const steps = [];
      for (const statusCode of [201, 409]) {
        await finishCall(
          one.withInterceptors(() => ({ statusCode }), [one.http(), noting(other, steps)]),
          httpEvent(),
        );
      }
      expect(steps).toEqual(["commit", "rollback"]);
    });

    test("a commit that hangs is no success, and its key stays held", async () => {
      const keyed = other.idempotent({ store: other.memoryStore(), key: () => "a" });
      const handler = one.withInterceptors(() => "done", [one.http(), keyed, noting(other, [], never)]);
      expect((await finishCall(handler, httpEvent())).result.statusCode).toBe(504);
      // A hold runs out with its function's timeout.
      jest.setSystemTime(Date.now() - 500);
      expect((await finishCall(handler, httpEvent())).result.statusCode).toBe(409);
    });

    test("a time limit cuts the handler off", async () => {
      for (const limit of [other.timeout(100), other.when(() => true, other.timeout(100))]) {
        const ended = await finishCall(one.withInterceptors(never, [other.http(), limit]), httpEvent());
        expect(ended).toMatchObject({ result: { statusCode: 504 }, afterMs: 100 });
      }
    });

    test("a time limit covers the interceptors before it", async () => {
      const list = [{ resolveError: () => Date.now() }, { preHandle: never }, other.timeout(100)];
      const startedAt = Date.now();
      expect((await finishCall(one.withInterceptors(() => 1, list))).result).toBe(startedAt + 100);
    });

    test("under http(), an HttpError that is returned counts as thrown", async () => {
      const postHandle = jest.fn();
      const handler = one.withInterceptors(() => new one.HttpError(404), [other.http(), { postHandle }]);
      expect([(await finishCall(handler, httpEvent())).result.statusCode, postHandle.mock.calls]).toEqual([404, []]);
    });

    test("an error is known by its class", async () => {
      const answering = other.exceptionHandler(other.DeadlineError, () => "late");
      expect((await finishCall(one.withInterceptors(never, [answering]))).result).toBe("late");
    });

    test("the chain waits for a line that is written slowly", async () => {
      const slowLog = other.requestLog({ write: () => sleep(50) });
      expect(await finishCall(one.withInterceptors(() => 1, [slowLog]))).toEqual({ result: 1, afterMs: 50 });
    });

    test("the interceptors share the request, the route and the log", async () => {
      const lines = [];
      const guard = other.mapped(other.bearerAuth({ verify: () => false }), { exclude: ["/open"] });
      const list = [other.requestLog({ write: (_, message) => lines.push(message) }), one.http(), other.cors(), guard];
      const { handler } = one.router(list, { basePath: "/v1" }).route("GET /{page}", () => one.log.info("Inside"));
      const statusOf = async (path) => (await finishCall(handler, httpEvent({ path }))).result.statusCode;
      expect([await statusOf("/v1/open"), await statusOf("/v1/shut")]).toEqual([204, 401]);
      expect(lines).toEqual(["Inside", "Invocation handled", "Invocation short-circuited"]);
    });
  });

  describe("with one chain inside the other", () => {
    const around = (inner, list) => one.withInterceptors((event, context) => inner(event, context), list);

    test("the inner one cleans up first, at the deadline and at a time limit", async () => {
      for (const limits of [[], [one.timeout(100)]]) {
        const steps = [];
        const cleaning = (name) => ({ afterCompletion: () => steps.push(name) });
        const ended = await finishCall(
          around(other.withInterceptors(never, [cleaning("inner")]), [...limits, cleaning("outer")]),
        );
        expect([steps, ended.error.name]).toEqual([["inner", "outer"], "DeadlineError"]);
        expect(ended.afterMs).toBeLessThan(limits.length > 0 ? 100 : 800);
      }
    });

    test("the outer one waits past its deadline and its time limit for an inner commit", async () => {
      const inner = other.withInterceptors(() => "done", [noting(other, [], () => sleep(900))]);
      expect(await finishCall(around(inner, [one.timeout(100)]))).toEqual({ result: "done", afterMs: 900 });
    });

    test("a failed record rolls the outer transaction back, and frees the keys of the others", async () => {
      const [steps, ran] = [[], []];
      const keyed = other.idempotent({ store: other.memoryStore(), key: ({ event }) => event.body });
      const records = other.eachRecord(
        ({ body }) => (body === "bad" ? Promise.reject(new Error()) : ran.push(body)),
        [keyed],
      );
      for (const bodies of [["a", "bad"], ["a"], ["a"]]) {
        await finishCall(around(records, [noting(one, steps)]), sqsEvent(bodies.map((body) => ({ body }))));
      }
      expect([steps, ran]).toEqual([
        ["rollback", "commit", "commit"],
        ["a", "a"],
      ]);
    });

    test("an Error that the inner one returns for a copy of a record fails that record", async () => {
      const inner = other.withInterceptors(() => new Error("Returned"), []);
      const records = one.eachRecord(async (record, context) => void (await inner({ ...record }, context)));
      expect((await finishCall(records, sqsEvent([{ body: 1 }]))).result.batchItemFailures).toHaveLength(1);
    });

    test("work that was cut off has no time left, even after the end", async () => {
      let late;
      const inner = other.withInterceptors(() => "ran", []);
      await finishCall(
        one.withInterceptors(async (event, context) => {
          await sleep(900);
          late = await inner(event, context).catch(({ name }) => name);
        }, []),
      );
      expect(late).toBe("DeadlineError");
    });

    test("a line after the end has the ids, and none of the fields", async () => {
      const lines = [];
      // Fake timers carry no async context, and a promise does.
      let fire;
      const fired = new Promise((resolve) => {
        fire = resolve;
      });
      function leave() {
        other.log.set({ user: "ada" });
        fired.then(() => other.log.info("Late"));
      }
      await finishCall(
        around(other.withInterceptors(leave, []), [one.requestLog({ write: (_, __, fields) => lines.push(fields) })]),
      );
      fire();
      await fired;
      expect(lines[0].user).toBe("ada");
      expect(lines[1]).toEqual({
        requestId: lines[0].requestId,
        correlationId: lines[0].correlationId,
        afterEnd: true,
      });
    });
  });
});
