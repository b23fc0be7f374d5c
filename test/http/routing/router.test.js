import fc from "fast-check";
import { bearerAuth, cors, http, mapped, router, validate } from "lambda-interceptors/http";
import { httpEvent, invoke } from "lambda-interceptors/testing";
import { z } from "zod";
import { traced } from "../../support/chain.js";
import { behindHttp, send, sources } from "../../support/http.js";

const naming =
  (label) =>
  (_event, _context, { state }) => ({ label, params: state.params });

function routing(patterns, shared = [], options = {}) {
  const api = router([http(), ...shared], options);
  for (const pattern of patterns) api.get(pattern, naming(pattern));
  return api;
}

describe("router", () => {
  const patterns = [
    "/",
    "/**",
    "/books/**",
    "/books/{id}",
    "/books/*",
    "/books/new",
    "/books/{id}/pages/{page}",
    "/books/{id}/pages/list",
    "/{shelf}/old/pages/list",
    "/{shelf}/count",
    "/files/{key+}",
    "/files/**",
    "/files/public/**",
    "/*/cover/*",
    "/café",
  ];

  test.each([
    ["/", "/", {}],
    ["/books", "/books/**", {}],
    ["/books/new/", "/books/new", {}],
    ["/Books/new", "/**", {}],
    ["/books/a%2Fb%2525", "/books/{id}", { id: "a/b%25" }],
    ["/books/new/pages/3", "/books/{id}/pages/{page}", { id: "new", page: "3" }],
    ["/books/1/pages/list", "/books/{id}/pages/list", { id: "1" }],
    ["/books/old/pages/list", "/books/{id}/pages/list", { id: "old" }],
    ["/files/count", "/{shelf}/count", { shelf: "files" }],
    ["/files/a/b%20c", "/files/{key+}", { key: "a/b c" }],
    ["/files", "/files/**", {}],
    ["/files/public/a", "/files/public/**", {}],
    ["/books/cover/x", "/*/cover/*", {}],
    ["/caf%C3%A9", "/café", {}],
    ["/constructor/__proto__", "/**", {}],
  ])("%s goes to %s in any order of registration", async (path, label, params) => {
    for (const order of fc.sample(fc.shuffledSubarray(patterns, { minLength: patterns.length }), {
      seed: 4,
      numRuns: 10,
    })) {
      expect((await send(routing(order).handler, { source: "rest", path })).json()).toEqual({ label, params });
    }
  });

  test.each(sources)("from %s, stage, base path and trailing slash make no difference", async (source) => {
    const { handler } = routing(["/", "/orders/{id}", "/apiary"], [], { basePath: "/api" });
    const labels = {
      "/api": "/",
      "/api/": "/",
      "/api/orders/1/": "/orders/{id}",
      "/orders/1": "/orders/{id}",
      "/apiary": "/apiary",
    };
    for (const [path, label] of Object.entries(labels)) {
      expect((await send(handler, { source, path, stage: "dev" })).json().label).toBe(label);
    }
  });

  test("each method has its route, GET serves HEAD, and any serves the rest", async () => {
    const api = router([http()]);
    for (const verb of ["any", "get", "post", "put", "patch", "delete"])
      api[verb]("/", () => ({ statusCode: 200, headers: { verb }, body: "x" }));
    const verbs = {
      GET: "get",
      HEAD: "get",
      POST: "post",
      PUT: "put",
      PATCH: "patch",
      DELETE: "delete",
      OPTIONS: "any",
    };
    for (const [method, verb] of Object.entries(verbs)) {
      expect(await send(api.handler, { method })).toMatchObject({
        headers: { verb },
        body: method === "HEAD" ? "" : "x",
      });
    }
  });

  test.each([
    ["GET", "/nothing", 404, undefined],
    ["PUT", "/orders/new", 405, "DELETE, GET, HEAD"],
    ["GET", "/orders/%zz", 400, undefined],
    ["GET", "/orders/..", 400, undefined],
    ["GET", "/orders/a%2F%2e%2e", 400, undefined],
  ])("%s %s is a %i that passes through the shared interceptors", async (method, path, status, allow) => {
    const trace = [];
    const api = routing(["/orders/new"], [cors(), traced("A", trace)]).delete("/orders/{id}", () => {});
    const response = await send(api.handler, { source: "alb", method, path });
    expect([response.status, response.headers.allow, response.headers["access-control-allow-origin"]]).toEqual([
      status,
      allow,
      "*",
    ]);
    expect(trace.join(" ")).toBe("A.pre A.resolve A.send A.after");
  });

  test("a preflight needs no OPTIONS route", async () => {
    const headers = { origin: "https://a.example", "access-control-request-method": "GET" };
    expect((await send(routing(["/"], [cors()]).handler, { method: "OPTIONS", headers })).status).toBe(204);
  });

  test("the shared interceptors and the route's form one flat chain", async () => {
    const trace = [];
    const route = (_event, _context, { state, handler }) => [state.params.id, handler === route];
    const api = router([http(), traced("A", trace)]).get("/{id}", route, [
      traced("B", trace),
      validate({ params: z.object({ id: z.coerce.number() }) }),
    ]);
    expect((await send(api.handler, { path: "/7" })).json()).toEqual([7, true]);
    expect(trace.join(" ")).toBe("A.pre B.pre B.post A.post B.send A.send B.after A.after");
  });

  test("its handler has two parameters, and rejects an event that is not HTTP", async () => {
    const { handler } = routing([]);
    expect(handler).toHaveLength(2);
    await expect(invoke(handler, { Records: [] })).rejects.toThrow("expected an HTTP request event");
  });

  test.each([
    ["/orders/{other}/", "GET /orders/{other}/ is a duplicate of GET /orders/{id}"],
    ["orders", "must start with /"],
    ["/a//b", "empty segment"],
    ["/{a+}/b", "only at its end"],
    ["/{a}/{a}", "cannot use {a}"],
    ...["/:id", "/{id", "/{}", "/a?b=1", "/a%20b", "/.."].map((pattern) => [pattern, "has the segment"]),
  ])("the pattern %s is refused when registered", (pattern, message) => {
    expect(() => routing(["/orders/{id}", pattern])).toThrow(message);
  });

  test("other mistakes are refused at once too", () => {
    expect(() => router([cors()])).toThrow("list http()");
    expect(() => router([http()], { basePath: "/{a}" })).toThrow("basePath must be plain text");
    expect(() => router([http()], { prefix: "/a" })).toThrow("unknown option prefix");
    expect(() => router([http()]).get("/", [cors()], () => {})).toThrow("GET /: handler must be a function");
  });
});

describe("mapped", () => {
  const guard = bearerAuth({ verify: () => false });

  test.each([
    [{}, "GET /x", true],
    [{ include: ["/admin/**"] }, "GET /admin", true],
    [{ include: ["/admin/**"] }, "GET //admin//a/", true],
    [{ include: ["/admin/**"] }, "GET /%61dmin%2Fa", true],
    [{ include: ["/admin/**"] }, "GET /administer", false],
    [{ include: ["/admin/**"], exclude: ["/admin/login"] }, "GET /admin/login/", false],
    [{ exclude: ["/public/**"] }, "GET /public%2Fa", true],
    [{ methods: ["get"] }, "HEAD /x", true],
    [{ methods: ["GET"], include: ["/*"] }, "POST /x", false],
  ])("without a router, %j on %s is %s", async (mapping, line, applies) => {
    const [method, path] = line.split(" ");
    const { status } = await send(
      behindHttp(() => 1, [mapped(guard, mapping)]),
      { source: "rest", method, path },
    );
    expect(status).toBe(applies ? 401 : 200);
  });

  test("mistakes are refused when created", () => {
    expect(() => mapped(guard, { include: ["admin/**"] })).toThrow("must start with /");
    expect(() => mapped(guard, { methods: ["PSOT"] })).toThrow("methods must be an array of HTTP methods");
    expect(() => mapped(guard, { includes: [] })).toThrow("unknown option includes");
  });

  test("an interceptor that rewrites the event cannot part the guard from its route", async () => {
    const rewrite = { preHandle: (invocation) => !!Object.assign(invocation, { event: httpEvent({ path: "/open" }) }) };
    const api = router([rewrite, http(), mapped(guard, { include: ["/admin"] })]).get("/admin", () => 1);
    expect((await send(api.handler, { path: "/admin" })).status).toBe(401);
  });

  test.each([
    [{ include: ["/admin/**", "/files/private/**", "/users/{a}.csv", "/open/{*rest}"], methods: ["GET"] }],
    [{ include: ["/shop/admin/**", "/shop/files/private/**", "/shop/users/*.csv", "/shop/*/{n:\\d+}"] }],
    [{ exclude: ["/public/**", "/files/open/**"] }],
  ])("no spelling reaches a guarded route past %j", async (mapping) => {
    let leaks = 0;
    const api = router([http(), mapped(guard, mapping)], { basePath: "/shop" });
    for (const pattern of ["/admin", "/admin/{id}", "/admin/users/**"]) api.get(pattern, () => ++leaks);
    api.get(
      "/files/{key+}",
      (_event, _context, { state }) => /^\/*private(\/|$)|(^|[/\\])\.\.([/\\]|$)/.test(state.params.key) && ++leaks,
    );
    api.get("/public/**", () => 0);
    api.group("/users").route("GET /{name}.csv", () => ++leaks);
    api.group("/open").route("GET /{id:\\d+}", () => ++leaks);
    api
      .group("/private", [guard])
      .group("/")
      .route("GET /{*rest}", () => ++leaks);

    const word = fc.constantFrom(
      "admin",
      "files",
      "private",
      "public",
      "open",
      "users",
      "shop",
      "dev",
      "a.csv",
      "7",
      ".",
      "..",
      "",
    );
    const spellings = [
      (text) => text,
      (text) => text,
      (text) => text,
      (text) => text.toUpperCase(),
      (text) => text.replace(/./, (first) => `%${first.charCodeAt(0).toString(16)}`),
      (text) => `${text};a=1`,
    ];
    const segment = fc.tuple(
      fc.constantFrom("/", "/", "/", "/", "//", "%2F", "%252F", "\\"),
      word,
      fc.constantFrom(...spellings),
    );
    const request = fc.record({
      source: fc.constantFrom(...sources),
      stage: fc.constantFrom("dev", "admin", "$default"),
      method: fc.constantFrom("GET", "HEAD", "get"),
      path: fc
        .tuple(
          fc.constantFrom("/", "/shop", "/dev", "/shop/files", "/files", "/public", "/users", "/shop/open"),
          fc.array(segment, { maxLength: 3 }),
        )
        .map(([start, rest]) => start + rest.map(([slash, text, spell]) => slash + spell(text)).join("")),
    });
    const statuses = new Set();
    const property = fc.asyncProperty(request, async (init) => {
      statuses.add((await send(api.handler, init)).status);
      expect(leaks).toBe(0);
    });
    await fc.assert(property, { seed: 4, numRuns: 4000 });
    expect([...statuses]).toEqual(expect.arrayContaining([200, 400, 401]));
  });
});
