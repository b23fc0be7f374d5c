import { authorize, bearerAuth, http, mapped, operation, router, validate } from "lambda-interceptors/http";
import { z } from "zod";
import { traced } from "../../support/chain.js";
import { send } from "../../support/http.js";

const login = bearerAuth({ verify: (id) => ({ id }) });
const as = (id) => ({ authorization: `Bearer ${id}` });

describe("route", () => {
  test.each([
    ["GET /a", "GET", "/a"],
    ["get /a", "HEAD", "/a"],
    ["OPTIONS /a", "OPTIONS", "/a"],
    ["ANY /{proxy+}", "PUT", "/a/b"],
    ["$default", "DELETE", "/"],
  ])("%s serves %s %s, and its handler gets the invocation alone", async (key, method, path) => {
    let given;
    const api = router([http()]).route(key, (...parameters) => {
      given = parameters;
      return {};
    });
    expect((await send(api.handler, { method, path })).status).toBe(200);
    expect(given.map(({ state }) => state.request.path)).toEqual([path]);
  });

  test("mistakes are refused when registered", () => {
    const api = router([http()]);
    expect(() => api.route("/a", () => 1)).toThrow("a method and a pattern");
    expect(() => api.route("GET /a", [login])).toThrow("handler must be a function");
    expect(() => api.route("GET /a", () => 1, [login])).toThrow("GET /a");
    expect(() => api.group("orders")).toThrow("must start with /");
    expect(() => api.group("/{id}").route("GET /{id}", () => 1)).toThrow("cannot use {id}");
  });
});

describe("group", () => {
  test("nested groups and the route make one flat chain, and a sibling runs none of it", async () => {
    const trace = [];
    const api = router([http(), traced("A", trace)]);
    const shops = api.group("/shops/{shop}", [traced("B", trace)]);
    shops.group("/", [traced("C", trace)]).route("GET /{id}", [traced("D", trace)], ({ state }) => state.params);
    shops.route("GET /", () => 1);
    const entered = () =>
      trace
        .splice(0)
        .filter((step) => /pre|after/.test(step))
        .join(" ");

    expect((await send(api.handler, { path: "/shops/1/2" })).json()).toEqual({ shop: "1", id: "2" });
    expect(entered()).toBe("A.pre B.pre C.pre D.pre D.after C.after B.after A.after");
    await send(shops.handler, { path: "/shops/1" });
    expect(entered()).toBe("A.pre B.pre B.after A.after");
  });

  test("a login guards each of its routes, and authorize reads the parameters", async () => {
    const api = router([http()]);
    const isOwner = authorize(({ state }) => state.user.id === state.params.owner);
    api
      .group("/users", [login])
      .group("/{owner}", [isOwner])
      .get("/mail", () => []);
    const statuses = [{}, as("bob"), as("ada")].map((headers) =>
      send(api.handler, { path: "/users/ada/mail", headers }),
    );
    expect((await Promise.all(statuses)).map(({ status }) => status)).toEqual([401, 403, 200]);
  });

  test("validate keeps the parameters that it does not name", async () => {
    const api = router([http()]);
    const numbered = validate({ params: z.object({ id: z.coerce.number() }) });
    api.group("/{shop}/{id}", [numbered]).route("GET /{line}", ({ state }) => state.params);
    expect((await send(api.handler, { path: "/a/7/b" })).json()).toEqual({ shop: "a", id: 7, line: "b" });
  });
});

test("a shared interceptor reads what a route's operation says", async () => {
  const seen = [];
  const api = router([http(), { preHandle: ({ state }) => seen.push(state.route) > 0 }]);
  const admin = api.group("/admin", [operation({ meta: { role: "admin", audit: true } })]);
  admin.route("DELETE /{id}", [operation({ meta: { role: "root" } })], () => 1);
  api.route("GET /", () => 1);
  await send(api.handler, { method: "DELETE", path: "/admin/1" });
  await send(api.handler, { path: "/" });
  expect(seen).toEqual([{ method: "DELETE", pattern: "/admin/{id}", meta: { role: "root", audit: true } }, undefined]);
});

test.each([
  [{ include: ["/shop/admin/**"] }, "/shop/admin/a", 401],
  [{ include: ["/shop/admin/**"] }, "/admin/a", 401],
  [{ include: ["/admin/**"] }, "/shop/admin/a", 401],
  [{ include: ["/shop/admin/**"] }, "/shop/open", 200],
  [{ include: ["/shop/**"], exclude: ["/shop/open"] }, "/shop/open", 200],
  [{ include: ["/**/*.csv"] }, "/shop/admin/a.csv", 401],
])("under the base path /shop, %j on %s is a %i", async (mapping, path, status) => {
  const api = router([http(), mapped(login, mapping)], { basePath: "/shop" }).route("GET /**", () => 1);
  expect((await send(api.handler, { path })).status).toBe(status);
});
