import type {
  ALBHandler,
  APIGatewayProxyEventV2,
  APIGatewayProxyHandler,
  APIGatewayProxyHandlerV2,
  Context,
  SQSEvent,
} from "aws-lambda";
import { type Invocation, when, withInterceptors } from "lambda-interceptors";
import {
  authorize,
  bearerAuth,
  cors,
  formBody,
  type HttpEvent,
  type HttpResult,
  http,
  jsonBody,
  validate,
} from "lambda-interceptors/http";
import { compression } from "lambda-interceptors/http/compression";
import { jwtAuth } from "lambda-interceptors/http/jwt";
import { httpEvent, invoke } from "lambda-interceptors/testing";
import * as v from "valibot";
import { z } from "zod";
import { typeOf } from "./expect.js";

declare const context: Context;
interface Customer {
  id: string;
  admin: boolean;
}
declare const findCustomer: (token: string) => Promise<Customer | undefined>;
const jwt = jwtAuth({ issuer: "i", audience: "a", jwksUrl: "https://a.example", algorithms: ["RS256"] });

const handler = withInterceptors(
  async (event, _context, { state }) => {
    typeOf(event).is<HttpEvent>();
    typeOf(state.user.sub).is<string>();
    typeOf(state.body).is<{ at: Date }>();
    typeOf(state.query).is<{ limit: number }>();
    // @ts-expect-error no schema was given for headers
    state.headers;
    return state.body;
  },
  [
    http(),
    cors(),
    compression(),
    jwt,
    authorize(({ state }) => state.user.role === "admin"),
    jsonBody(z.object({ at: z.string().transform((text) => new Date(text)) })),
    validate({ query: v.object({ limit: v.pipe(v.string(), v.transform(Number)) }) }),
  ],
);
typeOf(await handler(httpEvent(), context)).is<HttpResult>();
typeOf(await invoke(handler, httpEvent({ source: "lattice-v2" }))).is<HttpResult>();
export const handlers: [APIGatewayProxyHandler, APIGatewayProxyHandlerV2, ALBHandler] = [handler, handler, handler];

withInterceptors((_event, _context, { state }) => typeOf(state.body).is<unknown>(), [http(), jsonBody()]);
withInterceptors(
  (_e, _c, { state }) => typeOf(state.body?.name).is<string | string[] | undefined>(),
  [http(), formBody()],
);
withInterceptors((event: APIGatewayProxyEventV2) => event.rawPath, [http()]);
withInterceptors(
  (_event, _context, { state }) => typeOf(state.body).is<string | undefined>(),
  [http(), when(({ state }) => state.request.method === "POST", jsonBody(z.string()))],
);

const adminOnly = authorize(({ state }: Invocation<unknown, { user: Customer }>) => state.user.admin);
withInterceptors(
  (_event, _context, { state }) => typeOf(state.user).is<Customer>(),
  [http(), bearerAuth({ verify: findCustomer }), adminOnly, authorize(({ state }) => state.user.id === "1")],
);

// @ts-expect-error these claims are no Customer
withInterceptors(() => 1, [http(), jwt, adminOnly]);
// @ts-expect-error nobody provides a user
withInterceptors(() => 1, [http(), authorize(({ state }) => state.user.role === "admin")]);
// @ts-expect-error http() comes too late
withInterceptors(() => 1, [cors(), http()]);
// @ts-expect-error cors is not called
withInterceptors(() => 1, [http(), cors]);
// @ts-expect-error SQS is not HTTP
withInterceptors((_event: SQSEvent) => 1, [http()]);
// @ts-expect-error it takes a key or a URL, not both
jwtAuth({ issuer: "i", audience: "a", jwksUrl: "https://a.example", key: "k", algorithms: ["RS256"] });

// A handler that ignores its event may say `unknown`, and the interceptors still decide what the function takes.
const ignoring = withInterceptors((_event: unknown) => 1, [http()]);
ignoring(httpEvent(), context);
// @ts-expect-error it still takes only HTTP events
ignoring({ Records: [] }, context);
// @ts-expect-error no event suits both
withInterceptors(() => 1, [http(), { preHandle: (_: Invocation<SQSEvent>) => true }]);
withInterceptors((event) => event.rawPath, [http(), { preHandle: (_: Invocation<APIGatewayProxyEventV2>) => true }]);
