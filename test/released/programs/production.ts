import type { APIGatewayProxyHandlerV2, SQSRecord, StreamifyHandler } from "aws-lambda";
import { withInterceptors } from "lambda-interceptors";
import { eachRecord } from "lambda-interceptors/batch";
import { cors, type HttpEvent, http } from "lambda-interceptors/http";
import { fromMiddy } from "lambda-interceptors/middy";
import { metrics, requestLog } from "lambda-interceptors/observability";
import { tracing } from "lambda-interceptors/observability/otel";
import { parameters } from "lambda-interceptors/parameters";
import { secret } from "lambda-interceptors/parameters/secrets-manager";
import { ssm } from "lambda-interceptors/parameters/ssm";
import { withStreamingInterceptors } from "lambda-interceptors/stream";
import { httpEvent, invokeStreaming } from "lambda-interceptors/testing";
import { z } from "zod";
import { typeOf } from "./expect.js";

const observed = [tracing(), requestLog(), metrics({ namespace: "Shop" })] as const;

export const handler: APIGatewayProxyHandlerV2 = withInterceptors(
  (_event, _context, { state }) => {
    typeOf(state.correlationId).is<string>();
    // @ts-expect-error no such unit
    state.metrics.add("Latency", 1, "ms");
  },
  [...observed, http(), fromMiddy({ before: (request: { event: string }) => request.event })],
);
eachRecord((_record: SQSRecord, _context, { state }) => state.log.info("Hello"), observed);

withInterceptors(
  (_event, _context, { state }) =>
    typeOf(state).is<{
      text: string;
      data: unknown;
      limits: { max: number };
      key: Uint8Array;
      token: string;
      own: Date;
    }>(),
  [
    parameters({
      text: ssm("/a"),
      data: ssm("/a", { json: true }),
      limits: ssm("/a", { json: true, schema: z.object({ max: z.number() }) }),
      key: secret("a", { binary: true }),
      token: secret("a"),
      own: async () => new Date(),
    }),
  ],
);

const streamed = withStreamingInterceptors(
  (event, _context, { state }) => {
    typeOf(event).is<HttpEvent>();
    return state.request.path;
  },
  [http()],
);
export const declared: StreamifyHandler<HttpEvent, void> = streamed;
await invokeStreaming(streamed, httpEvent());
// @ts-expect-error http() is missing
withStreamingInterceptors(() => "", [cors()]);
