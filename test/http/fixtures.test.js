// Events and values as tests and older code have them.
import { withInterceptors } from "lambda-interceptors";
import { bearerAuth, HttpError, http, json, mapped } from "lambda-interceptors/http";
import { httpEvent, invoke, testClient } from "lambda-interceptors/testing";

const handler = withInterceptors(() => "ok", [http()]);

test.each([
  [{ path: "/", httpMethod: "" }, "its httpMethod"],
  [{ version: "2.0", requestContext: { http: {} } }, "its requestContext.http.method"],
  [{ httpMethod: "GET", requestContext: { connectionId: "a" } }, "it has requestContext.connectionId"],
  [{ httpMethod: "GET", apiPath: "/orders", actionGroup: "orders" }, "it has actionGroup"],
  [{ httpMethod: "GET", path: null }, "whose path"],
  ["GET /", "it is string"],
])("%j is refused, and told what is wrong", (event, told) => expect(invoke(handler, event)).rejects.toThrow(told));

test("mapped's exclude holds for a REST event, also if its resource has no parameters", async () => {
  const guarded = withInterceptors(
    () => "ok",
    [http(), mapped(bearerAuth({ verify: () => false }), { exclude: ["/public/**"] })],
  );
  for (const more of [{}, { resource: "/{proxy+}", pathParameters: null }]) {
    const statusOf = async (path) =>
      (await invoke(guarded, { ...httpEvent({ source: "rest", path }), ...more })).statusCode;
    expect([await statusOf("/public/a"), await statusOf("/public/a%20b"), await statusOf("/a")]).toEqual([
      200, 200, 401,
    ]);
  }
});

test.each([
  ["json", (headers) => json({}, { headers })],
  ["HttpError", (headers) => new HttpError(409, "Taken", { headers })],
])("%s takes a Headers", async (_name, make) => {
  const headers = new Headers([
    ["location", "/a"],
    ["set-cookie", "a=1"],
    ["set-cookie", "b=2"],
  ]);
  const response = await testClient(withInterceptors(() => make(headers), [http()])).get("/");
  expect(response).toMatchObject({ headers: { location: "/a" }, cookies: ["a=1", "b=2"] });
});
