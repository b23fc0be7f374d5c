import type {
  APIGatewayProxyWebsocketEventV2,
  APIGatewayRequestAuthorizerHandler,
  APIGatewayRequestSimpleAuthorizerHandlerV2,
  APIGatewayTokenAuthorizerHandler,
} from "aws-lambda";
import { type Invocation, preload, withInterceptors } from "lambda-interceptors";
import { authorizer } from "lambda-interceptors/authorizer";
import { authorize, bearerAuth, csrf, type GatewayUser, gatewayAuth, http, router } from "lambda-interceptors/http";
import { type JwtClaims, jwtAuth } from "lambda-interceptors/http/jwt";
import { webhookSignature } from "lambda-interceptors/http/webhook";
import { parameters } from "lambda-interceptors/parameters";
import { authorizerEvent, invoke, testClient } from "lambda-interceptors/testing";
import { typeOf } from "./expect.js";

const api = router([http(), csrf(), parameters({ secret: () => "s" })]);
const issuer = { issuer: "i", audience: "a", algorithms: ["RS256"], discover: true } as const;
const verify = (id: string) => ({ id });
declare const flag: boolean;

// An optional login gives an optional user.
api.route("GET /", [bearerAuth({ verify, token: (request) => request.cookies.sid })], ({ state }) =>
  typeOf(state.user).is<{ id: string }>(),
);
api.route("GET /", [bearerAuth({ verify, optional: false })], ({ state }) => typeOf(state.user).is<{ id: string }>());
api.route("GET /", [bearerAuth({ verify, optional: flag })], ({ state }) =>
  typeOf(state.user).is<{ id: string } | undefined>(),
);
api.route("GET /", [jwtAuth(issuer)], ({ state }) => typeOf(state.user).is<JwtClaims>());
api.route("GET /", [jwtAuth({ ...issuer, optional: true })], ({ state }) =>
  typeOf(state.user).is<JwtClaims | undefined>(),
);
api.route("GET /", [jwtAuth({ ...issuer, audienceClaim: "client_id" })], ({ state }) =>
  typeOf(state.user.aud).is<unknown>(),
);
// @ts-expect-error there may be no user
api.route("GET /", [jwtAuth({ ...issuer, optional: true }), authorize(({ state }) => !!state.user.sub)], () => 1);
// @ts-expect-error two sources of keys
jwtAuth({ ...issuer, key: "k" });

api.group("/", [gatewayAuth()]).group("/", [authorize(({ state }) => state.user.groups.includes("admin"))]);
withInterceptors(
  (_: APIGatewayProxyWebsocketEventV2, __, { state }) => typeOf(state.user).is<GatewayUser>(),
  [gatewayAuth()],
);
// @ts-expect-error http() must come first
withInterceptors(() => 1, [gatewayAuth(), http()]);

// A webhook's secret can come from earlier state.
const fromState = webhookSignature({
  scheme: "github",
  secret: ({ state }: Invocation<unknown, { secret: string }>) => state.secret,
});
api.route("POST /", [fromState, webhookSignature({ scheme: "stripe", secret: ({ state }) => state.secret })], () => 1);
api.route("POST /", [webhookSignature({ scheme: "stripe", secret: "s" })], () => 1);
// @ts-expect-error nothing provides the secret
withInterceptors(() => 1, [http(), fromState]);

// An authorizer is one of Lambda's own handler types.
const policy = withInterceptors(
  (_event, _context, { state }) => ({ principalId: state.user.sub, context: { groups: ["a"] } }),
  [authorizer(), jwtAuth(issuer)],
);
export const forTokens: APIGatewayTokenAuthorizerHandler = policy;
export const forRequests: APIGatewayRequestAuthorizerHandler = policy;
export const simple: APIGatewayRequestSimpleAuthorizerHandlerV2 = withInterceptors(
  async () => ({ principalId: "a" }),
  [authorizer({ response: "simple" })],
);
typeOf((await invoke(policy, authorizerEvent({ source: "rest-token" }))).principalId).is<string>();
// @ts-expect-error no principal
withInterceptors((_event, _context, { state }) => state.user, [authorizer(), jwtAuth(issuer)]);
// @ts-expect-error no principal
withInterceptors(() => ({ isAuthorized: true }), [authorizer()]);

await preload(api.handler);
typeOf((await testClient(api.handler).post("/", { body: {} })).status).is<number>();
