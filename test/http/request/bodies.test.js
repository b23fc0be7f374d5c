import { formBody, jsonBody, validate } from "lambda-interceptors/http";
import { httpEvent, invoke, readResponse } from "lambda-interceptors/testing";
import * as v from "valibot";
import { z } from "zod";
import { behindHttp, send, sources } from "../../support/http.js";

const echo = (interceptor) => behindHttp(({ body }) => ({ parsed: body }), [interceptor]);
const post = async (interceptor, type, body, more) =>
  (await send(echo(interceptor), { body, ...more, headers: { "Content-type": type, ...more?.headers } })).json();

describe("jsonBody", () => {
  const text = '{"name":"Zoë €5"}';
  const utf16 = (value) => Buffer.from(value, "utf16le");
  const windows1252 = Buffer.from('{"name":"Zo\xeb \x805"}', "latin1");

  describe.each(sources)("from %s", (source) => {
    test.each([
      ["application/json; charset=utf-8", text],
      ['Application/JSON;Charset="UTF-8"', text],
      ["application/vnd.api+json", text],
      ["application/json", `\ufeff${text}`],
      ["application/json; charset=iso-8859-1", `\ufeff${text}`],
      ["application/json", utf16(`\ufeff${text}`)],
      ["application/json", utf16(`\ufeff${text}`).swap16()],
      ["application/json", utf16(text)],
      ["application/json; charset=utf-16", utf16(text).swap16()],
      ["application/json; charset=windows-1252", windows1252],
    ])("%s reads the same in spelling %#", async (type, body) => {
      expect(await post(jsonBody(), type, body, { source })).toEqual({ parsed: { name: "Zoë €5" } });
    });
  });

  test("UTF-16 that the source passed on as text is read too", async () => {
    expect(await post(jsonBody(), "application/json", utf16('{"a":1}'))).toEqual({ parsed: { a: 1 } });
  });

  test.each([
    ["application/json", '{"password":"hunter2"', 400, /^The body is not valid JSON( at position \d+)?$/],
    ["application/json", "hunter2", 400, /^The body is not valid JSON$/],
    ["application/json", windows1252, 400, /not valid utf-8/],
    ["application/json", Buffer.from("fffe000031000000", "hex"), 415, /utf-32 is not supported/],
    ["application/json; charset=klingon", windows1252, 415, /klingon is not supported/],
    ["text/plain", text, 415, /must be application\/json/],
    ["application/jsonp", text, 415, /must be application\/json/],
    [undefined, text, 415, /must be application\/json/],
    ["application/json", '[{"a":{"__proto__":{"polluted":true}}}]', 400, /forbidden key __proto__/],
    ["application/json", '{"\\u005f_proto__":1}', 400, /forbidden key __proto__/],
    ["application/json", '{"constructor":{"prototype":{"polluted":true}}}', 400, /forbidden key constructor/],
    ["application/json", "[".repeat(129) + "]".repeat(129), 413, /deeper than 128/],
    ["application/json", "[".repeat(500_000) + "]".repeat(500_000), 413, /deeper than 128/],
  ])("bad input %# is refused with its cause", async (type, body, status, detail) => {
    expect(await post(jsonBody(), type, body)).toMatchObject({ status, detail: expect.stringMatching(detail) });
  });

  test.each(["null", "0", '{"constructor":"Ferrari","a":null}', '"\ufffd"', "[".repeat(128) + "]".repeat(128)])(
    "valid input %# passes",
    async (body) => {
      expect(await post(jsonBody(), "application/json", body)).toEqual({ parsed: JSON.parse(body) });
    },
  );

  test("bytes that the source already garbled are refused", async () => {
    const event = httpEvent({ source: "rest", headers: { "content-type": "application/json" }, body: windows1252 });
    const result = await invoke(echo(jsonBody()), { ...event, body: windows1252.toString(), isBase64Encoded: false });
    expect(readResponse(result).json()).toMatchObject({
      status: 400,
      detail: expect.stringContaining("not valid UTF-8"),
    });
  });

  test("the limit counts real bytes", async () => {
    const limited = jsonBody(undefined, { maxBytes: 1024 });
    const lying = { headers: { "content-length": "1" } };
    expect((await post(limited, "application/json", `"${"é".repeat(512)}"`, lying)).status).toBe(413);
    expect((await post(limited, "application/json", `"${"é".repeat(511)}"`, lying)).parsed).toHaveLength(511);
  });

  test.each([undefined, "application/json"])("with no body and the type %s, the schema decides", async (type) => {
    expect(await post(jsonBody(), type)).toEqual({});
    expect(await post(jsonBody(z.string().default("none")), type)).toEqual({ parsed: "none" });
    expect((await post(jsonBody(z.string()), type)).status).toBe(422);
  });

  test.each(["application/json", "application/x+json"])("the signed bytes stay as they were for %s", async (type) => {
    const body = '\ufeff{ "a":\r\n 1.0 }';
    const handler = behindHttp(({ request }) => request.bytes(), [jsonBody()]);
    expect((await send(handler, { headers: { "content-type": type }, body })).bytes).toEqual(Buffer.from(body));
  });

  test.each([
    ["Zod", z.object({ lines: z.array(z.object({ item: z.string().trim() })), note: z.string() })],
    [
      "async Zod",
      z.object({ lines: z.array(z.object({ item: z.string().trim() })), note: z.string().refine(async () => true) }),
    ],
    ["Valibot", v.object({ lines: v.array(v.object({ item: v.pipe(v.string(), v.trim()) })), note: v.string() })],
  ])("%s gives its output, or each issue's path and message", async (_, schema) => {
    const check = (body) => post(jsonBody(schema), "application/json", JSON.stringify(body));
    expect(await check({ lines: [{ item: " tea " }], note: "" })).toEqual({
      parsed: { lines: [{ item: "tea" }], note: "" },
    });
    const { status, issues } = await check({ lines: [{ item: 123 }] });
    expect([status, issues]).toEqual([
      422,
      [
        { path: ["lines", 0, "item"], message: expect.any(String) },
        { path: ["note"], message: expect.any(String) },
      ],
    ]);
  });

  test("options in the schema's place are refused when created", () => {
    expect(() => jsonBody({ maxBytes: 1 })).toThrow("jsonBody: schema must be a Standard Schema");
    expect(() => jsonBody(undefined, { maxBytes: "1kb" })).toThrow("maxBytes must be a whole number");
  });
});

describe("formBody", () => {
  const type = "application/x-www-form-urlencoded";

  test.each(sources)("reads a form from %s", async (source) => {
    const body =
      "\ufeffname=Zo%C3%AB+%e2%82%ac5&tag=a&tag=b&tag=c&&empty&sum=1%2B1=2&off=50%&raw=é%21&a[b]=1&constructor=x";
    expect((await post(formBody(), type, body, { source })).parsed).toEqual({
      name: "Zoë €5",
      tag: ["a", "b", "c"],
      empty: "",
      sum: "1+1=2",
      off: "50%",
      raw: "é!",
      "a[b]": "1",
      constructor: "x",
    });
  });

  test.each([
    ["Windows-1252", "n=Zo%EB+%805", "Zoë €5"],
    ["Shift_JIS", "n=%83e%83X%83g", "テスト"],
  ])("reads escapes in the declared charset %s", async (charset, body, n) => {
    expect((await post(formBody(), `${type}; charset=${charset}`, body)).parsed).toEqual({ n });
  });

  test.each([
    [type, "n=Zo%EB", 400],
    [type, "__proto__=x", 400],
    [type, "a=1&b=2&c=3", 413],
    [type, "m=1", 422],
    ["application/json", "{}", 415],
  ])("%s %s is a %i", async (given, body, status) => {
    expect((await post(formBody(z.object({ n: z.string() }), { maxFields: 2 }), given, body)).status).toBe(status);
  });
});

describe("validate", () => {
  const handler = behindHttp(
    ({ query, params, headers }) => ({ query, params, headers }),
    [
      validate({
        query: z.object({ limit: z.coerce.number(), tag: z.array(z.string()).optional() }),
        params: v.object({ id: v.string() }),
        headers: z.object({ "x-tenant": z.string() }),
      }),
    ],
  );

  test("provides each part's output", async () => {
    const event = httpEvent({ source: "rest", query: "limit=5&tag=a&tag=b", headers: { "X-Tenant": "t" } });
    expect(readResponse(await invoke(handler, { ...event, pathParameters: { id: "a%20b" } })).json()).toEqual({
      query: { limit: 5, tag: ["a", "b"] },
      params: { id: "a b" },
      headers: { "x-tenant": "t" },
    });
  });

  test("reports the issues of all parts at once", async () => {
    const { status, issues } = (await send(handler, { query: { limit: "many" } })).json();
    expect([status, issues.map(({ path }) => path.join("."))]).toEqual([
      422,
      ["query.limit", "params.id", "headers.x-tenant"],
    ]);
  });

  test("refuses an unknown part, and no part", () => {
    expect(() => validate({ body: z.string() })).toThrow("unknown option body");
    expect(() => validate({})).toThrow("give a schema");
  });
});
