// The mocks and the HTTP clients that teams already have.
import { createServer } from "node:http";
import { ListBucketsCommand, S3Client } from "@aws-sdk/client-s3";
import axios from "axios";
import got from "got";
import { mock, mockDeep } from "jest-mock-extended";
import { timeout, transaction, withInterceptors } from "lambda-interceptors";
import { eachRecord } from "lambda-interceptors/batch";
import { http, router } from "lambda-interceptors/http";
import { idempotent, memoryStore } from "lambda-interceptors/idempotency";
import { fromMiddy } from "lambda-interceptors/middy";
import { log, metrics, requestLog } from "lambda-interceptors/observability";
import { tracing } from "lambda-interceptors/observability/otel";
import { httpEvent, invoke, sqsEvent } from "lambda-interceptors/testing";
import nodeFetch from "node-fetch";
import { listen } from "../../scripts/local/loopback.js";

let lines;
beforeEach(() => {
  lines = [];
});
const logging = requestLog({ write: (level, _message, fields) => lines.push({ level, ...fields }) });

describe.each([
  ["mock", () => mock()],
  ["mockDeep", () => mockDeep()],
  ["a mock with a clock", () => mock({ getRemainingTimeInMillis: () => 5000 })],
])("a context from %s", (_kind, newContext) => {
  const list = () => [
    logging,
    tracing(),
    metrics({ namespace: "a" }),
    timeout(5000),
    fromMiddy({ before() {} }),
    idempotent({ store: memoryStore(), key: () => "a" }),
    transaction((run) => run()),
  ];

  test("works in a router, and a repeat gets the first answer", async () => {
    let runs = 0;
    const { handler } = router([http(), ...list()]).route("GET /", ({ signal }) => [++runs, signal.aborted]);
    for (const _ of [1, 2]) expect((await handler(httpEvent(), newContext())).body).toBe("[1,false]");
    expect(JSON.parse(JSON.stringify(lines))).toEqual(lines);
    expect(lines.map(({ level, correlationId }) => [level, typeof correlationId])).toEqual(
      Array(2).fill(["info", "string"]),
    );
  });

  test("works in a batch inside another chain", async () => {
    const handler = withInterceptors(
      eachRecord(() => log.info("a"), list()),
      [logging],
    );
    expect(await handler(sqsEvent([{ body: "a" }]), newContext())).toEqual({ batchItemFailures: [] });
  });
});

describe("what an HTTP client gives shows no Authorization in the log:", () => {
  const secret = "our-partner-key";
  const headers = { Authorization: `Bearer ${secret}` };
  const credentials = { accessKeyId: secret, secretAccessKey: secret, sessionToken: secret };
  test.each([
    ["axios", (url) => axios.get(url, { headers, proxy: false })],
    ["got", (url) => got(url, { headers, retry: { limit: 0 } })],
    ["node-fetch", (url) => nodeFetch(url, { headers })],
    [
      "the AWS SDK",
      (endpoint) =>
        new S3Client({ endpoint, credentials, region: "us-east-1", maxAttempts: 1 }).send(new ListBucketsCommand({})),
    ],
  ])("%s", async (_client, get) => {
    for (const status of [200, 502]) {
      const server = await listen(createServer((_, response) => response.writeHead(status).end()));
      const given = await get(server.url).catch((error) => error);
      await server.stop();
      const parts = {
        given,
        copy: { ...given },
        response: given.response ?? given.$response,
        request: given.request,
        options: given.options,
      };
      await invoke(
        withInterceptors(() => log.error("No stock", parts), [logging]),
        {},
      );
    }
    expect(lines.filter(({ given }) => given)).toHaveLength(2);
    expect(JSON.stringify(lines)).not.toContain(secret);
  });
});
