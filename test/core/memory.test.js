// After a call has returned, its event, state and response can be collected, whatever it has left behind.
import { inFreshProcess } from "../support/process.js";

/** Calls a handler five times, and counts the events, states and responses that are still in memory. */
function aliveAfter({ leave, list = "", wrap = "wrap", event = "{}", context = "lambdaContext()" }) {
  const source = `import { connect, createServer } from "node:net";
    import { setTimeout as sleep } from "node:timers/promises";
    import { timeout, transaction, withInterceptors } from "lambda-interceptors";
    import { eachRecord } from "lambda-interceptors/batch";
    import { http, router } from "lambda-interceptors/http";
    import { idempotent, memoryStore } from "lambda-interceptors/idempotency";
    import { log, requestLog } from "lambda-interceptors/observability";
    import { httpEvent, lambdaContext, sqsEvent } from "lambda-interceptors/testing";
    const server = createServer().listen(0, "127.0.0.1");
    await sleep(10);
    const [refs, kept] = [[], []];
    const watched = (value) => refs.push(new WeakRef(value)) && value;
    const timer = () => setTimeout(() => {}, 60_000);
    const wrap = withInterceptors;
    function work(event, context, invocation) {
      watched(event);
      watched(invocation.state);
      return Promise.resolve(${leave}).then(() => watched({ statusCode: 200 }));
    }
    const handler = (${wrap})(work, [${list}]);
    const call = () => handler(${event}, ${context}).then(() => {}, () => {});
    for (let count = 0; count < 5; count++) await call();
    await sleep(100);
    gc();
    console.log(JSON.stringify({ alive: refs.filter((ref) => ref.deref()).length, watched: refs.length >= 10 }));
    process.exit();`;
  return inFreshProcess(source, { flags: ["--expose-gc"] });
}

const request = { event: "httpEvent()" };
test.concurrent.each([
  ["a timer", { leave: "timer()" }],
  ["AbortSignal.timeout", { leave: "kept.push(AbortSignal.any([invocation.signal, AbortSignal.timeout(60_000)]))" }],
  ["a cached promise", { leave: "kept.push(Promise.resolve(1), new Promise(() => {}))" }],
  ["a connection", { leave: 'kept.push(connect(server.address().port, "127.0.0.1"))' }],
  ["a timer, after a line with the event", { leave: "(log.set({ event }), log.info('a'), timer())" }],
  [
    "state.log",
    { leave: "kept.push(invocation.state.log, timer())", list: "requestLog({ payloads: true }), http()", ...request },
  ],
  [
    "a timer in a route",
    {
      leave: "timer()",
      wrap: '(work, list) => router(list).route("GET /", (it) => work(it.event, it.context, it)).handler',
      list: "http()",
      ...request,
    },
  ],
  [
    "a timer in a record",
    {
      leave: "timer()",
      wrap: "(work, list) => wrap(eachRecord(work, list), [requestLog()])",
      event: "sqsEvent([{ body: 1 }])",
    },
  ],
  ["a timer in an inner chain", { leave: "timer()", wrap: "(work, list) => wrap(wrap(work, list), [requestLog()])" }],
  [
    "a timer in a transaction",
    { leave: "timer()", list: "idempotent({ store: memoryStore(), key: Math.random }), transaction((run) => run())" },
  ],
  ["a timer in work that was cut off", { leave: "(timer(), sleep(30))", list: "requestLog(), timeout(5)" }],
])("%s keeps nothing of its invocation", async (_case, program) => {
  expect(await aliveAfter(program)).toEqual({ alive: 0, watched: true });
});

test("that check does notice an invocation that is kept", async () => {
  expect((await aliveAfter({ leave: "kept.push(invocation)" })).alive).toBe(15);
});
