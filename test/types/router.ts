import type { APIGatewayProxyEventV2, APIGatewayProxyHandler, APIGatewayProxyHandlerV2 } from "aws-lambda";
import { type InterceptorList, type Invocation, interceptorList, withInterceptors } from "lambda-interceptors";
import {
  authorize,
  bearerAuth,
  conditional,
  cors,
  HttpError,
  type HttpEvent,
  http,
  json,
  jsonBody,
  mapped,
  type OutputOf,
  operation,
  type RouteInfo,
  type RouteInvocation,
  type Router,
  redirect,
  returns,
  router,
  type Schema,
  validate,
} from "lambda-interceptors/http";
import { multipartBody, type UploadedFile } from "lambda-interceptors/http/multipart";
import { z } from "zod";
import { typeOf } from "./expect.js";

const auth = bearerAuth({ verify: (token) => ({ id: token }) });
const api = router([http(), cors(), mapped(auth, { exclude: ["/health"] })]);
export const handlers: [APIGatewayProxyHandler, APIGatewayProxyHandlerV2] = [api.handler, api.handler];

api.get("/shops/{shop}/*/files/{key+}", (event, _context, { state }) => {
  typeOf(event).is<HttpEvent>();
  typeOf(state.params).is<{ shop: string; key: string }>();
  typeOf(state.user).is<{ id: string } | undefined>();
  // @ts-expect-error only other routes have a body
  state.body;
});
api.get("/raw", (event: APIGatewayProxyEventV2) => event.rawPath);

// A function in another file needs only the router's type.
export function orderRoutes(orders: typeof api) {
  orders
    .put(
      "/orders/{id}",
      (_event, _context, { state }) => {
        typeOf(state.user).is<{ id: string }>();
        typeOf(state.body).is<string>();
        typeOf(state.params).is<{ id: number }>();
      },
      [
        auth,
        conditional({ etag: ({ state }) => state.params?.id }),
        jsonBody(z.string()),
        validate({ params: z.object({ id: z.coerce.number() }) }),
      ],
    )
    .post(
      "/",
      (_e, _c, { state }) => typeOf(state.body?.a).is<string | UploadedFile | (string | UploadedFile)[] | undefined>(),
      [multipartBody()],
    );
}

const byId = conditional({ etag: ({ state }: Invocation<unknown, { params: { id: string } }>) => state.params.id });
api.get("/{id}", () => 1, [byId]);
// @ts-expect-error this pattern has no id
api.get("/{name}", () => 1, [byId]);
// @ts-expect-error under mapped, there may be no user
api.get("/admin", () => 1, [authorize(({ state }) => state.user.id === "1")]);
// @ts-expect-error http() must come first
router([mapped(auth, {}), http()]);

// A group's state and parameters are present, and the handler gets the invocation alone.
const shops = router([http(), cors()]).group("/shops/{shop}", [auth]);
const orders = shops.group("/orders");
orders.route("GET /{id:\\d{1,9}}/{lat}-{lng}/{*rest}", ({ event, state }) => {
  typeOf(event).is<HttpEvent>();
  typeOf(state.user).is<{ id: string }>();
  typeOf(state.params).is<{ shop: string; id: string; lat: string; lng: string; rest: string }>();
});
orders.get("/{id}", (_event, _context, { state }) => typeOf(state.params).is<{ shop: string; id: string }>());
// @ts-expect-error no such method
orders.route("GOT /", () => 1);
// @ts-expect-error this pattern has no id
orders.route("GET /", [byId], () => 1);
// @ts-expect-error nor has this prefix
shops.group("/", [byId]);

// validate keeps the parameters that it does not name, on a route and on a group.
const numbered = validate({ params: z.object({ id: z.coerce.number() }) });
orders.route("GET /{id}", [numbered], ({ state }) => typeOf(state.params).is<{ shop: string; id: number }>());
orders
  .group("/{id}", [numbered])
  .route("GET /{line}", ({ state }) => typeOf(state.params).is<{ shop: string; line: string; id: number }>());

// authorize and inline hooks see the parameters and the groups' state.
orders.route(
  "PUT /{id}",
  [
    authorize(({ state }) => {
      typeOf(state.user).is<{ id: string }>();
      typeOf(state.params).is<{ shop: string; id: string }>();
      return true;
    }),
    { preHandle: ({ state, provide }) => provide({ owner: state.user.id }) },
    jsonBody(z.string()),
  ],
  ({ state }) => typeOf([state.owner, state.body] as const).is<readonly [string, string]>(),
);
shops.group("/admin", [authorize(({ state }) => state.user.id === state.params.shop)]);
router([http()]).route("GET /{id}", [auth, numbered, authorize(({ state }) => state.user.id === "1")], () => 1);
// @ts-expect-error nobody provides a user
router([http()]).route("GET /", [authorize(({ state }) => state.user.id === "1")], () => 1);
api.get("/{id}", () => 1, [auth, authorize(({ state }) => state.user.id === state.params.id)]);

// What a handler returns is checked against returns().
const Order = z.object({ id: z.string(), status: z.enum(["placed", "sent"]) });
declare const flag: boolean;
orders.route("POST /", [returns(Order, { status: 201 })], async ({ state }) => {
  if (flag) return json({ error: "No" }, { status: 409 });
  if (flag) return flag ? new HttpError(404) : redirect("/");
  if (flag) return json({ id: "1", status: "sent" }, { status: 202 });
  return { id: state.user.id, status: "placed" };
});
// @ts-expect-error no status
orders.route("POST /", [returns(Order)], () => ({ id: "1" }));
// @ts-expect-error no status
orders.route("POST /", [returns(Order)], () => json({ id: "1" }));
orders.route("POST /", [returns(Order)], async ({ state }) =>
  // @ts-expect-error the id is no string
  json({ id: state.user, status: "sent" }, { status: 201 }),
);
const lines = z.object({ lines: z.array(z.object({ kind: z.enum(["a", "b"]), count: z.literal(1) })) });
orders.route("GET /", [returns(lines)], () => ({ lines: [{ kind: "a", count: 1, unlisted: true }] }));
// @ts-expect-error a group's returns counts too
orders.group("/", [returns(Order)]).route("GET /", () => ({ id: "1" }));
// @ts-expect-error nothing
orders.route("POST /", [returns(Order)], () => {});
// @ts-expect-error the same holds for an ordinary handler
orders.post("/", (_event) => ({ id: 1 }), [returns(Order)]);
// @ts-expect-error and without a router
withInterceptors(() => ({ id: 1 }), [http(), returns(Order)]);
export const responses = [json(1)];
responses.push(json("other", { status: 404 }));

// Shared interceptors may read what an operation says.
const roles = {
  preHandle: ({ state }: Invocation<unknown, { route?: RouteInfo<{ role?: string }> }>) => !state.route?.meta.role,
};
router([http(), roles]).route("GET /", [operation({ meta: { role: "admin" } })], ({ state }) =>
  typeOf(state.route.meta).is<{ role: string }>(),
);

// A handler in another file, and generic helpers.
const list = interceptorList([jsonBody(Order)]);
const replaceOrder = ({ state }: RouteInvocation<typeof orders, "PUT /{id}", typeof list>) =>
  state.params.id + state.body.id;
orders.route("PUT /{id}", list, replaceOrder);
export function addCreate<S extends Schema>(routes: typeof orders, schema: S, save: (body: OutputOf<S>) => unknown) {
  return routes.route("POST /", [jsonBody(schema as Schema<OutputOf<S>>)], ({ state }) => save(state.body));
}
export function addUpdate<Body>(
  routes: typeof orders,
  schema: Schema<Body>,
  save: (id: string, body: Body) => unknown,
) {
  return routes.route("PUT /{id}", [jsonBody(schema)], ({ state }) => save(state.params.id, state.body));
}
export function addHealth<Shared extends InterceptorList>(routes: Router<Shared>) {
  return routes.route("GET /health", () => "ok");
}
addHealth(api);
