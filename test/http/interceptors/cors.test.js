import { bearerAuth, cors, HttpError } from "lambda-interceptors/http";
import { never, silence, throwing } from "../../support/chain.js";
import { behindHttp, requestOf, send, shortOfTime, sources } from "../../support/http.js";

const site = "https://shop.example.com";
const listed = cors({ origins: [site], credentials: true, exposeHeaders: ["etag", "location"] });
const refuseAll = bearerAuth({ verify: () => false });
const preflight = (headers) => ({
  method: "OPTIONS",
  headers: { Origin: site, "Access-Control-Request-Method": "PUT", ...headers },
});
const allowedOrigin = async (options, origin) =>
  (
    await send(
      behindHttp(() => 1, [cors(options)]),
      { headers: { origin } },
    )
  ).headers["access-control-allow-origin"];

describe.each(sources)("%s", (source) => {
  test.each([
    [200, () => 1, []],
    [401, () => 1, [refuseAll]],
    [422, throwing(new HttpError(422)), []],
    [500, throwing(new Error("boom")), []],
    [504, never, []],
  ])("a %i has the headers", async (status, handler, later) => {
    silence();
    expect(
      await send(
        behindHttp(handler, [listed, ...later]),
        { source, headers: { Origin: site } },
        status === 504 ? shortOfTime : {},
      ),
    ).toMatchObject({
      status,
      headers: {
        "access-control-allow-origin": site,
        "access-control-allow-credentials": "true",
        "access-control-expose-headers": "etag, location",
        vary: "Origin",
      },
    });
  });
});

test("a preflight is answered before authentication", async () => {
  const response = await send(
    behindHttp(never, [listed, refuseAll]),
    preflight({ "Access-Control-Request-Headers": "authorization" }),
  );
  expect(response.status).toBe(204);
  expect(response.headers).toEqual({
    "access-control-allow-origin": site,
    "access-control-allow-credentials": "true",
    "access-control-allow-methods": "GET, HEAD, POST, PUT, PATCH, DELETE",
    "access-control-allow-headers": "authorization",
    "access-control-max-age": "600",
    vary: "Origin, Access-Control-Request-Headers",
  });
});

test("a preflight that asks for no headers gets the configured answer", async () => {
  const options = { methods: ["get"], allowHeaders: ["x-a"], maxAgeSeconds: 0 };
  expect((await send(behindHttp(never, [cors(options)]), preflight())).headers).toEqual({
    "access-control-allow-origin": "*",
    "access-control-allow-methods": "GET",
    "access-control-allow-headers": "x-a",
    "access-control-max-age": "0",
  });
});

test("an OPTIONS request that is no preflight reaches the handler", async () => {
  expect(
    (
      await send(
        behindHttp(() => "mine", [listed]),
        { method: "OPTIONS", headers: { origin: site } },
      )
    ).body,
  ).toBe("mine");
});

test.each([[{}], [{ headers: { origin: "https://evil.example" } }], [preflight({ Origin: "null" })]])(
  "with no listed origin, %j gets only Vary",
  async (request) => {
    expect(
      (
        await send(
          behindHttp(() => {}, [listed]),
          request,
        )
      ).headers,
    ).toEqual({ vary: "Origin" });
  },
);

test("an origin that is only in multiValueHeaders is seen", async () => {
  const event = { httpMethod: "GET", path: "/", multiValueHeaders: { Origin: [site] } };
  expect((await requestOf(event)).headers.origin).toBe(site);
  expect((await behindHttp(() => 1, [listed])(event)).headers["access-control-allow-origin"]).toBe(site);
});

test.each([
  ["https://*.Example.COM", "https://a.example.com", true],
  ["https://*.example.com", "https://a.b.example.com", true],
  ["https://*.example.com", "https://example.com", false],
  ["https://*.example.com", "https://a.example.com.evil.example", false],
  ["https://*.example.com", "https://evil.example/.example.com", false],
  ["https://*.example.com", "https://a.exampleXcom", false],
  ["https://*.example.com", "http://a.example.com", false],
  ["https://*.example.com", "https://a.example.com:8443", false],
  ["https://myapp-*--develop.release.linc.sh", "https://myapp-pr-7--develop.release.linc.sh", true],
  ["https://myapp-*--develop.release.linc.sh", "https://myapp-.evil--develop.release.linc.sh", false],
  ["http://[::1]:3000", "http://[::1]:3000", true],
  ["capacitor://localhost", "capacitor://localhost", true],
])("%s against %s is %s", async (pattern, origin, allowed) => {
  expect(await allowedOrigin({ origins: [pattern] }, origin)).toBe(allowed ? origin : undefined);
});

test("a function decides, and only true allows", async () => {
  expect(await allowedOrigin({ origins: async (origin) => origin === site }, site)).toBe(site);
  expect(await allowedOrigin({ origins: () => "no" }, site)).toBeUndefined();
});

test.each([
  [{ credentials: true }, "credentials cannot go with"],
  [{ origins: "*", credentials: true }, "credentials cannot go with"],
  [{ origins: [site, "*"], credentials: true }, "credentials cannot go with"],
  [{ origins: [`${site}/`] }, "with no path"],
  [{ origins: ["https://*.com"] }, "origin https://*.com must be"],
  [{ origins: site }, "origins must be"],
  [{ origin: site }, "unknown option origin"],
])("%j is refused when created", (options, message) => {
  expect(() => cors(options)).toThrow(message);
});

test("with credentials, a * among the methods or headers echoes what was asked", async () => {
  const options = { origins: [site], methods: ["*"], allowHeaders: ["*"] };
  const answer = async (more) =>
    (
      await send(
        behindHttp(never, [cors({ ...options, ...more })]),
        preflight({ "Access-Control-Request-Headers": "x-a" }),
      )
    ).headers;
  expect(await answer({ credentials: true })).toMatchObject({
    "access-control-allow-methods": "PUT",
    "access-control-allow-headers": "x-a",
    vary: "Origin, Access-Control-Request-Method, Access-Control-Request-Headers",
  });
  expect(await answer()).toMatchObject({ "access-control-allow-methods": "*", "access-control-allow-headers": "*" });
});

test.each(["https://kiosk.example.com", "https://*.example.com"])(
  "%s is matched in any ASCII case only",
  async (origin) => {
    const handler = behindHttp(() => 1, [cors({ origins: [origin] })]);
    const allowedFor = async (sent) =>
      (await send(handler, { headers: { origin: sent } })).headers["access-control-allow-origin"];
    expect(await allowedFor("https://KIOSK.example.com")).toBe("https://KIOSK.example.com");
    expect(await allowedFor("https://\u212aiosk.example.com")).toBeUndefined();
    expect(() => cors({ origins: ["https://\u212aiosk.example.com"] })).toThrow("must be like");
  },
);
