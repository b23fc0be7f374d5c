// The X-Ray recipe in docs/from-middy.md, and why it stays out of a record's list.
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { join } from "node:path";
import { Logger } from "@aws-lambda-powertools/logger";
import { injectLambdaContext } from "@aws-lambda-powertools/logger/middleware";
import { withInterceptors } from "lambda-interceptors";
import { eachRecord } from "lambda-interceptors/batch";
import { fromMiddy } from "lambda-interceptors/middy";
import { invoke, sqsEvent } from "lambda-interceptors/testing";
import { never, sleep, throwing, until } from "../support/chain.js";
import { root } from "../support/process.js";
import { importSample } from "../support/samples.js";

const daemon = createSocket("udp4");
let segments;
let recipe;
beforeAll(async () => {
  await once(daemon.bind(0, "127.0.0.1"), "listening");
  daemon.on("message", (message) => segments.push(JSON.parse(`${message}`.split("\n")[1])));
  Object.assign(process.env, {
    AWS_XRAY_DAEMON_ADDRESS: `127.0.0.1:${daemon.address().port}`,
    AWS_EXECUTION_ENV: "AWS_Lambda_nodejs24.x",
    LAMBDA_TASK_ROOT: root,
    _HANDLER: "index.handler",
    _X_AMZN_TRACE_ID: "Root=1-5759e988-bd862e3fe1be46a994272793;Parent=53995c3f42cd8ad8;Sampled=1",
  });
  recipe = await importSample("captureLambdaHandler(tracer", join(root, "test/e2e/.build/x-ray"));
});
beforeEach(() => {
  segments = [];
});
afterAll(() => daemon.close());

test.each([
  ["success", () => 1, [], undefined],
  ["a refusal", () => 1, [{ preHandle: ({ respond }) => respond(401) }], undefined],
  ["an error", throwing(new Error("boom")), [], true],
  ["the deadline", never, [], true],
  ["a batch", eachRecord(() => sleep(1)), [], undefined],
])("%s sends one closed segment", async (_, handler, later, fault) => {
  await invoke(withInterceptors(handler, [recipe.xRay, ...later]), sqsEvent([{ body: 1 }, { body: 2 }]), {
    timeoutMs: 400,
  }).catch(() => {});
  await until(() => segments.length > 0);
  expect(segments).toMatchObject([{ name: "## index.handler", end_time: expect.any(Number) }]);
  expect(segments[0].fault).toBe(fault);
});

test("in a record's list, Powertools' logger mixes up records, as the manual warns", async () => {
  const logger = new Logger();
  const written = [];
  logger.console = { info: (line) => written.push(JSON.parse(line)) };
  async function handle({ body }) {
    logger.appendKeys({ owner: body });
    await sleep(5);
    logger.info(body);
  }
  await invoke(
    eachRecord(handle, [fromMiddy(injectLambdaContext(logger))]),
    sqsEvent([{ body: "ada" }, { body: "bob" }]),
  );
  expect(written[0]).toMatchObject({ message: "ada", owner: "bob" });
});
