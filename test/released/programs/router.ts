import type { APIGatewayProxyEventV2, APIGatewayProxyHandler, APIGatewayProxyHandlerV2 } from "aws-lambda";
import type { Invocation } from "lambda-interceptors";
import {
  authorize,
  bearerAuth,
  conditional,
  cors,
  type HttpEvent,
  http,
  jsonBody,
  mapped,
  router,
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
