import { Readable } from "node:stream";
import fc from "fast-check";
import { HttpError, json } from "lambda-interceptors/http";
import { httpEvent, invoke } from "lambda-interceptors/testing";
import { never, silence, throwing } from "../../support/chain.js";
import { behindHttp, requestOf, send as sendEvent, shortOfTime, sources } from "../../support/http.js";
import { sendOverSocket } from "../../support/served.js";

const pdf = Buffer.from("25504446fffe00", "hex");
const dated = "a=1; Expires=Wed, 21 Oct 2015 07:28:00 GMT";
const cyclic = {};
cyclic.self = cyclic;

function frozen(value) {
  for (const member of Object.values(value)) if (member && typeof member === "object") frozen(member);
  return Object.freeze(value);
}

describe.each([...sources.map((source) => [source, source, sendEvent]), ["serve", "function-url", sendOverSocket]])(
  "%s",
  (door, source, send) => {
    const answer = (ofState, request, options) => send(behindHttp(ofState), { source, ...request }, options);
    const oneCookie = /^(alb|lattice-v.)$/.test(source);

    test("a request reads the same", async () => {
      const request = await requestOf(
        httpEvent({
          source,
          stage: "dev",
          method: "PATCH",
          path: "/dev/caf%C3%A9/100%2525",
          query: { q: "a b+c&d", tag: ["x,y", "z"] },
          headers: { "X-Mixed-Case": "Value", Accept: ["a/b", "c/d"], "X-Forwarded-For": "6.6.6.6" },
          cookies: { session: "a=b; c", theme: "dark" },
          body: { dash: "–" },
        }),
      );
      expect(request).toMatchObject({ source, method: "PATCH", path: "/dev/café/100%25", ip: "203.0.113.7", size: 14 });
      expect(request.query.get("q")).toBe("a b+c&d");
      expect(request.query.getAll("tag")).toEqual(source === "alb" ? ["z"] : ["x,y", "z"]);
      expect(request.headers).toMatchObject({ "x-mixed-case": "Value", accept: source === "alb" ? "c/d" : "a/b,c/d" });
      expect(request.headers.constructor).toBeUndefined();
      for (const name of [...Object.keys(request.headers), "absent", "constructor"])
        expect(request.header(name.toUpperCase())).toBe(request.headers[name]);
      expect(request.cookies).toEqual({ session: "a=b; c", theme: "dark" });
      expect(request.text()).toBe('{"dash":"–"}');
    });

    test("paths, queries, headers, cookies and bytes make the round trip", async () => {
      const text = fc.string({ unit: "grapheme" });
      const name = fc.stringMatching(/^x[a-z\d-]{1,8}$/).filter((key) => key !== "x-forwarded-for");
      const plain = fc.record({
        segments: fc.array(
          text.filter((segment) => segment && !segment.includes("/")),
          { maxLength: 4 },
        ),
        query: fc.dictionary(text.filter(Boolean), text, { maxKeys: 4 }),
        headers: fc.dictionary(
          name,
          fc.string().map((value) => value.trim()),
          { maxKeys: 4 },
        ),
        cookies: fc.dictionary(name, text, { maxKeys: oneCookie ? 1 : 4 }),
        body: fc.uint8Array(),
      });
      const property = fc.asyncProperty(plain, async ({ segments, query, headers, cookies, body }) => {
        const path = `/${segments.map(encodeURIComponent).join("/")}`;
        let seen;
        const response = await answer(
          ({ request, response }) => {
            seen = request;
            for (const key in headers) response.setHeader(key, request.headers[key]);
            for (const key in request.cookies) response.setCookie(key, request.cookies[key]);
            return request.bytes();
          },
          { path, query, headers, cookies, body },
        );
        expect(seen.segments).toEqual(segments);
        expect([...seen.query].sort()).toEqual(Object.entries(query).sort());
        expect(response.headers).toMatchObject(headers);
        expect(response.cookies).toEqual(
          Object.entries(cookies).map(([key, value]) => `${key}=${encodeURIComponent(value)}`),
        );
        expect([...response.bytes]).toEqual([...body]);
      });
      await fc.assert(property, { seed: 3, numRuns: 100 });
    });

    test.each([
      ["data", () => ({ id: 1 }), 200, "application/json", '{"id":1}'],
      ["false", () => false, 200, "application/json", "false"],
      ["a string", () => "é", 200, "text/plain; charset=utf-8", "é"],
      ["nothing", () => {}, 204, undefined, ""],
      ["bytes", () => new Uint8Array(pdf).buffer, 200, "application/octet-stream", pdf],
      ["json()", () => json({ statusCode: 7 }, { status: 201 }), 201, "application/json", '{"statusCode":7}'],
      ["json() with a type", () => json(null, { headers: { "Content-Type": "a/b+json" } }), 200, "a/b+json", "null"],
      [
        "a proxy result",
        () => ({ statusCode: 202, headers: { "Content-Type": "text/html" }, body: "<p>" }),
        202,
        "text/html",
        "<p>",
      ],
      ["one with data for a body", () => ({ statusCode: 400, body: { a: 1 } }), 400, "application/json", '{"a":1}'],
      [
        "one in base64",
        () => ({ statusCode: 200, body: pdf.toString("base64"), isBase64Encoded: true }),
        200,
        // A Function URL adds this type after the handler has returned.
        door === "serve" ? "application/json" : undefined,
        pdf,
      ],
      ["a web Response", () => Response.json([1], { status: 201 }), 201, "application/json", "[1]"],
      [
        "a binary web Response",
        () => new Response(pdf, { headers: { "content-type": "text/plain" } }),
        200,
        "text/plain",
        pdf,
      ],
      ["a stream", () => Readable.from(["a", Buffer.from("b")]), 200, "application/octet-stream", "ab"],
      ...[204, 205, 304].map((statusCode) => [
        `a ${statusCode}`,
        () => ({ statusCode, body: "x" }),
        statusCode,
        undefined,
        "",
      ]),
    ])("the handler may return %s", async (_, handler, status, type, body) => {
      const response = await answer(handler);
      expect([response.status, response.headers["content-type"], response.bytes]).toEqual([
        status,
        type,
        Buffer.from(body),
      ]);
    });

    test("HEAD has the headers and no body", async () => {
      const response = await answer(() => ({ id: 1 }), { method: "HEAD" });
      expect(response).toMatchObject({ status: 200, headers: { "content-type": "application/json" }, body: "" });
    });

    test("the result has only the keys that the source takes, and cookies stay whole", async () => {
      const warned = silence("warn");
      const handler = behindHttp(({ response }) => {
        response.setCookie("staged", "1");
        return { statusCode: 200, cookies: [dated], extra: true };
      });
      const keys = {
        rest: "headers multiValueHeaders",
        "http-api-v1": "headers multiValueHeaders",
        "http-api-v2": "cookies headers",
        "function-url": "cookies headers",
        "alb-multi": "multiValueHeaders",
      };
      const { statusCode, body, isBase64Encoded, ...head } = await invoke(handler, httpEvent({ source }));
      expect([statusCode, body, isBase64Encoded, Object.keys(head).sort().join(" ")]).toEqual([
        200,
        "",
        false,
        keys[source] ?? "headers",
      ]);
      expect(warned).toHaveBeenCalledTimes(oneCookie ? 1 : 0);
      expect((await send(handler, { source })).cookies).toEqual(oneCookie ? [dated] : ["staged=1", dated]);
    });

    test("the handler's header wins, Vary merges, and nothing is mutated", async () => {
      const result = frozen({
        statusCode: 200,
        headers: {
          "X-Who": "handler",
          Vary: "accept, origin",
          "X-N": 1,
          "X-No": undefined,
          Date: "Wed, 21 Oct 2015 07:28:00 GMT",
        },
      });
      const handler = behindHttp(({ request, response }) => {
        response.setHeader("x-who", `staged ${request.query} ${request.cookies.a}`);
        response.setHeader("Vary", "Origin");
        response.setHeader("link", "old");
        response.setHeader("Link", "<a>");
        response.appendHeader("link", "<b>");
        return result;
      });
      await handler(frozen(httpEvent({ source, cookies: { a: "1" } })));
      expect((await send(handler, { source })).headers).toEqual({
        "x-who": "handler",
        vary: "Origin, accept",
        "x-n": "1",
        link: "<a>, <b>",
        date: result.headers.Date,
      });
    });

    test.each([
      [
        "an HttpError",
        throwing(new HttpError(404, '{"a":1}')),
        404,
        { title: "Not Found", detail: '{"a":1}' },
        undefined,
      ],
      [
        "one with extensions",
        throwing(new HttpError(499, "x", { extensions: { type: "t", status: 1 } })),
        499,
        { type: "t", title: "Client Error", detail: "x" },
        undefined,
      ],
      [
        "an http-errors error",
        throwing(Object.assign(new Error("x"), { statusCode: 429, expose: true })),
        429,
        { title: "Too Many Requests", detail: "x" },
        undefined,
      ],
      [
        "a hidden one",
        throwing(new HttpError(403, "secret", { expose: false })),
        403,
        { title: "Forbidden" },
        /secret/,
      ],
      ["a 5xx one", throwing(new HttpError(502, "secret")), 502, { title: "Bad Gateway" }, /secret/],
      ["a client's error", throwing(Object.assign(new Error("secret"), { statusCode: 404 })), 500, {}, /secret/],
      ["a thrown string", throwing("secret"), 500, {}, /secret/],
      ["the deadline", never, 504, { title: "Gateway Timeout" }, /timeout/],
      ["a BigInt", () => ({ n: 1n }), 500, {}, /BigInt/],
      ["a cycle", () => cyclic, 500, {}, /circular/],
      ["a function", () => () => {}, 500, {}, /function cannot be sent/],
      ["a status that is none", () => ({ statusCode: 7 }), 500, {}, /not an HTTP status/],
      [
        "a result over the limit",
        () => '"'.repeat(source.startsWith("alb") ? 530_000 : 3_150_000),
        500,
        {},
        /over the limit/,
      ],
      ["a stream that never ends", () => new ReadableStream(), 504, { title: "Gateway Timeout" }, /timeout/],
      [
        "a line break in a header",
        () => ({ statusCode: 302, headers: { location: "/\r\nx: y" } }),
        500,
        {},
        /line break/,
      ],
      ["one in a header's name", ({ response }) => response.setHeader("a\nb", "c"), 500, {}, /not allowed/],
      ["one in a cookie", ({ response }) => response.setCookie("a", "b\r\n"), 500, {}, /line break/],
      ["one in a returned cookie", () => ({ statusCode: 200, cookies: ["a=\n"] }), 500, {}, /line break/],
      ["one in an HttpError", throwing(new HttpError(401, "x", { headers: { a: "\n" } })), 500, {}, /cannot be sent/],
    ])("%s becomes a problem that keeps the staged headers", async (_, handler, status, members, logs) => {
      const logged = silence();
      const staging = (state) => {
        state.response.setHeader("x-staged", "yes");
        state.response.setHeader("content-disposition", "attachment");
        return handler(state);
      };
      const response = await answer(staging, {}, status === 504 ? shortOfTime : {});
      expect(response.status).toBe(status);
      expect(response.headers).toEqual({ "content-type": "application/problem+json", "x-staged": "yes" });
      expect(response.json()).toEqual({ type: "about:blank", title: "Internal Server Error", status, ...members });
      expect(logged.mock.calls.map(([, error]) => error.message)).toEqual(logs ? [expect.stringMatching(logs)] : []);
    });

    test("a result just under the limit is sent", async () => {
      expect((await answer(() => "x".repeat(source.startsWith("alb") ? 1_048_000 : 6_291_000))).status).toBe(200);
    });
  },
);
