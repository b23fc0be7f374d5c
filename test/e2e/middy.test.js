// Real middleware, run by Middy and by fromMiddy, must give the same results.

import { Logger } from "@aws-lambda-powertools/logger";
import { injectLambdaContext } from "@aws-lambda-powertools/logger/middleware";
import { Metrics } from "@aws-lambda-powertools/metrics";
import { logMetrics } from "@aws-lambda-powertools/metrics/middleware";
import middy from "@middy/core";
import errorLogger from "@middy/error-logger";
import contentNegotiation from "@middy/http-content-negotiation";
import cors from "@middy/http-cors";
import errorHandler from "@middy/http-error-handler";
import eventNormalizer from "@middy/http-event-normalizer";
import headerNormalizer from "@middy/http-header-normalizer";
import jsonBodyParser from "@middy/http-json-body-parser";
import responseSerializer from "@middy/http-response-serializer";
import securityHeaders from "@middy/http-security-headers";
import urlencodeBodyParser from "@middy/http-urlencode-body-parser";
import ssm from "@middy/ssm";
import { createError, getInternal } from "@middy/util";
import warmup from "@middy/warmup";
import { withInterceptors } from "lambda-interceptors";
import { bearerAuth, HttpError, http, cors as ownCors } from "lambda-interceptors/http";
import { fromMiddy } from "lambda-interceptors/middy";
import { requestLog } from "lambda-interceptors/observability";
import { httpEvent, invoke } from "lambda-interceptors/testing";
import { silence, throwing } from "../support/chain.js";
import { send } from "../support/http.js";
import { captureLines } from "../support/stdout.js";

const runners = {
  middy: (handler, list) => middy(handler).use(list),
  together: (handler, list) => withInterceptors(handler, [fromMiddy(list)]),
  separately: (handler, list) =>
    withInterceptors(
      handler,
      list.map((each) => fromMiddy(each)),
    ),
};
const quiet = { logger: false };
const echo = async ({ body, headers, pathParameters }) => ({
  statusCode: 200,
  body: JSON.stringify({ body, headers, pathParameters }),
});
const post = (body, type = "application/json") =>
  httpEvent({
    source: "rest",
    body,
    headers: { "Content-Type": type, Origin: "https://a.example", Accept: "text/plain" },
  });
const web = () => [
  cors({ origin: "https://a.example" }),
  securityHeaders(),
  errorHandler(quiet),
  eventNormalizer(),
  headerNormalizer(),
  jsonBodyParser(),
];
const serializers = [{ regex: /^text\/plain$/, serializer: ({ body }) => `text ${body}` }];
const outcomeOf = (handler, event) =>
  invoke(handler, event, { context: { awsRequestId: "r1" } }).then(
    (result) => ({ result }),
    (error) => ({ thrown: error.message ?? error }),
  );

class FakeSsm {
  async send({ input }) {
    return { Parameters: input.Names.map((Name) => ({ Name, Value: "value" })) };
  }
}

test.each([
  [
    "a parsed body",
    web,
    echo,
    post('{"a":1}'),
    {
      result: {
        statusCode: 200,
        body: expect.stringContaining('"body":{"a":1}'),
        headers: { "Access-Control-Allow-Origin": "https://a.example" },
      },
    },
  ],
  [
    "a parser's refusal",
    web,
    echo,
    post("{"),
    { result: { statusCode: 422, headers: { "Access-Control-Allow-Origin": "https://a.example" } } },
  ],
  [
    "a thrown HTTP error",
    web,
    throwing(createError(404, "gone")),
    post("1"),
    { result: { statusCode: 404, body: "gone" } },
  ],
  [
    "a thrown plain object",
    web,
    throwing({ statusCode: 409, message: "taken" }),
    post("1"),
    { result: { statusCode: 409 } },
  ],
  ["a crash", web, throwing(new Error("boom")), post("1"), { result: { statusCode: 500 } }],
  [
    "a crash that nobody handles",
    () => [cors({ origin: "*" }), securityHeaders()],
    throwing(new Error("boom")),
    post("1"),
    { thrown: "boom" },
  ],
  ["no result", web, () => {}, post("1"), { result: { statusCode: 500 } }],
  [
    "a preflight",
    () => [cors({ origin: "*", disableBeforePreflightResponse: false })],
    echo,
    httpEvent({ method: "OPTIONS" }),
    { result: { statusCode: 204 } },
  ],
  [
    "a form",
    () => [headerNormalizer(), urlencodeBodyParser()],
    echo,
    post("a=1", "application/x-www-form-urlencoded"),
    { result: { body: expect.stringContaining('{"a":"1"}') } },
  ],
  [
    "negotiation",
    () => [
      headerNormalizer(),
      contentNegotiation({ availableMediaTypes: ["text/plain"] }),
      responseSerializer({ serializers }),
    ],
    () => ({ statusCode: 200, body: "hi" }),
    post("1"),
    { result: { body: "text hi" } },
  ],
  [
    "a warm-up",
    () => [securityHeaders(), warmup()],
    echo,
    { source: "serverless-plugin-warmup" },
    { result: "warmup" },
  ],
  [
    "an early undefined",
    () => [{ before: (request) => void Object.assign(request, { earlyResponse: undefined }) }],
    echo,
    {},
    { result: null },
  ],
  [
    "an early answer from after",
    () => [{ after: () => "outer" }, { after: () => "inner" }],
    echo,
    {},
    { result: "inner" },
  ],
  [
    "an early answer from onError",
    () => [{ onError: () => "outer" }, { onError: () => "inner" }],
    throwing(new Error("boom")),
    {},
    { result: "inner" },
  ],
  [
    "an after that throws",
    () => [errorHandler(quiet), { after: throwing(createError(418)) }],
    echo,
    {},
    { result: { statusCode: 418 } },
  ],
  [
    "an error replaced for the next onError",
    () => [errorHandler(quiet), { onError: (request) => void Object.assign(request, { error: createError(400) }) }],
    throwing(new Error("boom")),
    {},
    { result: { statusCode: 400 } },
  ],
  [
    "a parameter in internal",
    () => [
      ssm({ AwsClient: FakeSsm, fetchData: { key: "/key" }, cacheExpiry: 0 }),
      { before: (request) => getInternal(["key"], request) },
    ],
    echo,
    {},
    { result: { key: "value" } },
  ],
])("%s", async (_, stack, handler, event, expected) => {
  const theirs = await outcomeOf(runners.middy(handler, stack()), event);
  expect(theirs).toMatchObject(expected);
  expect(await outcomeOf(runners.together(handler, stack()), event)).toEqual(theirs);
  expect(await outcomeOf(runners.separately(handler, stack()), event)).toEqual(theirs);
});

test.each([[false], [true]])(
  "Powertools' logger and metrics, and error-logger, write the same when failing is %s",
  async (fails) => {
    const lines = captureLines();
    const written = [];
    for (const runner of Object.values(runners)) {
      const [logger, metrics] = [
        new Logger({ serviceName: "shop" }),
        new Metrics({ namespace: "Shop", serviceName: "shop" }),
      ];
      const handler = async () => {
        logger.appendKeys({ order: 1 });
        logger.info("inside");
        metrics.addMetric("Orders", "Count", 1);
        if (fails) throw new Error("boom");
      };
      const list = [
        injectLambdaContext(logger, { resetKeys: true }),
        logMetrics(metrics),
        errorLogger({ logger: ({ error }) => logger.info(error.message) }),
      ];
      await outcomeOf(runner(handler, list), {});
      logger.info("outside");
      written.push(
        JSON.parse(JSON.stringify(lines.splice(0), (key, value) => (/^timestamp$/i.test(key) ? undefined : value))),
      );
    }
    expect(written[0]).toMatchObject([
      { function_request_id: "r1", order: 1 },
      ...(fails ? [{ message: "boom" }] : []),
      { Orders: 1 },
      { message: "outside" },
    ]);
    expect(written).toEqual([written[0], written[0], written[0]]);
  },
);

describe("the documented differences", () => {
  const outcomes = (handler, stack, event) =>
    Promise.all(Object.values(runners).map((runner) => outcomeOf(runner(handler, stack()), event)));

  test("listed separately, an error handler does not see an earlier middleware's error", async () => {
    const [theirs, together, separately] = await outcomes(
      echo,
      () => [jsonBodyParser(), errorHandler(quiet)],
      post("{"),
    );
    expect([theirs.result.statusCode, together, Object.keys(separately)]).toEqual([422, theirs, ["thrown"]]);
  });

  test("an unanswered error that onError replaced leaves as the original", async () => {
    const stack = () => [{ onError: (request) => void Object.assign(request, { error: new Error("replaced") }) }];
    expect(await outcomes(throwing(new Error("original")), stack, {})).toEqual([
      { thrown: "replaced" },
      { thrown: "original" },
      { thrown: "original" },
    ]);
  });
});

describe("beside the built-ins", () => {
  const refuseAll = bearerAuth({ verify() {} });
  const origin = "https://a.example";

  test.each([
    ["a refusal", {}],
    ["a preflight", { method: "OPTIONS", headers: { origin, "access-control-request-method": "PUT" } }],
  ])("Powertools cleans up once after %s", async (_, request) => {
    const lines = captureLines();
    const [logger, metrics] = [new Logger(), new Metrics({ namespace: "Shop" })];
    const remember = {
      before: () => logger.appendKeys({ caller: "ada" }) ?? void metrics.addMetric("Tries", "Count", 1),
    };
    const powertools = fromMiddy([
      injectLambdaContext(logger, { resetKeys: true }),
      logMetrics(metrics, { throwOnEmptyMetrics: true }),
      remember,
    ]);
    const logged = silence();
    await send(withInterceptors(echo, [powertools, http(), ownCors(), refuseAll]), request);
    logger.info("next caller");
    expect([lines.map(({ Tries, caller }) => [Tries, caller]), logged.mock.calls]).toEqual([
      [
        [1, undefined],
        [undefined, undefined],
      ],
      [],
    ]);
  });

  test.each([
    [200, echo, []],
    [404, throwing(new HttpError(404)), []],
    [500, throwing(new Error("boom")), []],
    [401, echo, [refuseAll]],
  ])("Middy's CORS and security headers after http() reach a %i", async (status, handler, later) => {
    silence();
    let reports = 0;
    const list = [cors({ origin }), securityHeaders(), errorLogger({ logger: () => reports++ })];
    for (const adapters of [[fromMiddy(list)], list.map((each) => fromMiddy(each))]) {
      expect(
        await send(withInterceptors(handler, [http(), ...adapters, ...later]), { headers: { origin } }),
      ).toMatchObject({
        status,
        headers: { "access-control-allow-origin": origin, "x-content-type-options": "nosniff" },
      });
    }
    expect(reports).toBe(status === 200 ? 0 : 2);
  });

  test("an error that Middy's onError answers is in our log, without the body that it carries", async () => {
    const lines = captureLines();
    const handler = withInterceptors(echo, [requestLog(), fromMiddy([jsonBodyParser(), errorHandler(quiet)])]);
    expect((await invoke(handler, post('{"password":"pw-1234",}'))).statusCode).toBe(422);
    expect(lines).toMatchObject([{ outcome: "resolved", error: { message: expect.stringContaining("JSON") } }]);
    expect(JSON.stringify(lines)).not.toContain("pw-1234");
  });
});
