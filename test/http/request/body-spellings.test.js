// Bodies as odd clients and gateways send them.
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { formBody, jsonBody, validate } from "lambda-interceptors/http";
import { multipartBody } from "lambda-interceptors/http/multipart";
import { httpEvent, invoke, readResponse } from "lambda-interceptors/testing";
import * as v from "valibot";
import { z } from "zod";
import { behindHttp, send } from "../../support/http.js";
import { inFreshProcess } from "../../support/process.js";

const formType = "application/x-www-form-urlencoded";

/** The parsed body, or the problem. */
async function post(interceptor, type, body, headers) {
  let parsed;
  const handler = behindHttp(
    (state) => {
      parsed = state.body;
    },
    [interceptor],
  );
  const response = await send(handler, { body, headers: { "content-type": type, ...headers } });
  return response.status === 204 ? parsed : response.json();
}

describe("a compressed body", () => {
  const text = JSON.stringify({ note: "é".repeat(100) });
  const zipped = (bytes, coding, options) =>
    post(jsonBody(undefined, options), "application/json", bytes, { "content-encoding": coding });

  test.each([
    ["gzip", gzipSync(text)],
    ["X-GZIP", gzipSync(text)],
    ["deflate", deflateSync(text)],
    ["deflate", deflateRawSync(text)],
    ["deflate", gzipSync(text)],
    ["br", brotliCompressSync(text)],
    ["gzip, br", brotliCompressSync(gzipSync(text))],
    [undefined, gzipSync(text)],
    ...["gzip", "deflate", "br", "identity", "utf-8"].map((coding) => [coding, Buffer.from(text)]),
  ])("declared as %s is read by its bytes (%#)", async (coding, bytes) => {
    expect(await zipped(bytes, coding)).toEqual(JSON.parse(text));
  });

  test.each([
    ["gzip", gzipSync(text).subarray(0, -4), 400, "not valid gzip"],
    ["br", Buffer.from([0xff, 0xff, 1]), 400, "not valid br"],
    ["zstd", Buffer.from("28b52ffd", "hex"), 415, "zstd is not supported"],
    ["gzip,gzip,gzip,gzip", gzipSync(text), 415, "more than 3 codings"],
    ["gzip", gzipSync(Buffer.alloc(7_000_000)), 413, "when it is decompressed"],
    ["br", brotliCompressSync(Buffer.alloc(7_000_000)), 413, "when it is decompressed"],
  ])("that is bad %s is refused with its cause (%#)", async (coding, bytes, status, detail) => {
    expect(await zipped(bytes, coding)).toMatchObject({ status, detail: expect.stringContaining(detail) });
  });

  test("counts towards maxBytes when inflated, is read by forms and text(), and leaves bytes() exact", async () => {
    expect((await zipped(gzipSync(text), "gzip", { maxBytes: 100 })).status).toBe(413);
    const headers = { "content-encoding": "gzip" };
    expect(await post(formBody(), formType, gzipSync("a=1"), headers)).toEqual({ a: "1" });
    const body = gzipSync("a");
    const handler = behindHttp(({ request }) => [request.text(), body.equals(request.bytes())]);
    expect((await send(handler, { body, headers })).json()).toEqual(["a", true]);
  });

  test("that REST read as text names the cure", async () => {
    const event = httpEvent({
      source: "rest",
      headers: { "content-type": "application/json", "content-encoding": "gzip" },
    });
    const result = await invoke(
      behindHttp(() => 1, [jsonBody()]),
      { ...event, body: gzipSync(text).toString() },
    );
    expect(readResponse(result).json()).toMatchObject({
      status: 400,
      detail: expect.stringContaining("binary media type"),
    });
  });
});

describe("jsonBody", () => {
  test("mediaTypes adds to those accepted", async () => {
    const lenient = jsonBody(undefined, { mediaTypes: ["Text/Plain"] });
    expect(await post(lenient, "text/plain; charset=UTF-8", "[1]")).toEqual([1]);
    expect(await post(lenient, "application/json", "[1]")).toEqual([1]);
    expect((await post(lenient, "text/html", "[1]")).detail).toBe(
      "Content-Type must be application/json or text/plain",
    );
    expect(() => jsonBody(undefined, { mediaTypes: "text/plain" })).toThrow("mediaTypes must be an array");
  });

  const text =
    '{"id":9007199254740993,"l":[-12345678901234567890,9007199254740991,1.2345678901234567891,1e21],"s":"\\" 9007199254740993\\\\"}';
  test.each([
    ["bigint", 9007199254740993n, -12345678901234567890n],
    ["string", "9007199254740993", "-12345678901234567890"],
  ])("largeIntegers: %s keeps just the unsafe integers exact", async (largeIntegers, id, negative) => {
    const exact = jsonBody(undefined, { largeIntegers });
    const { l, s } = JSON.parse(text);
    expect(await post(exact, "application/json", text)).toEqual({ id, l: [negative, ...l.slice(1)], s });
    expect(await post(exact, "application/json", "9007199254740993")).toBe(id);
    expect((await post(exact, "application/json", "{12345678901234567890:1}")).status).toBe(400);
  });

  test("brackets inside strings do not count as depth, and a huge integer is refused", async () => {
    expect(await post(jsonBody(), "application/json", JSON.stringify([`\\"${"[".repeat(500)}`]))).toHaveLength(1);
    expect(
      (await post(jsonBody(undefined, { largeIntegers: "bigint" }), "application/json", "1".repeat(1001))).status,
    ).toBe(413);
  });

  test.each([
    [z.strictObject({}), { ["k".repeat(1_000_000)]: 1 }],
    [
      v.record(v.string(), v.number()),
      Object.fromEntries(
        Array.from({ length: 200 }, (_, n) => [`${n}`.padEnd(5000, "\u0001"), "x".repeat(1000)]).slice(0, 150),
      ),
    ],
    [z.array(z.string()), Array(50_000).fill(0)],
  ])("a 422 is small (%#)", async (schema, body) => {
    const problem = await post(jsonBody(schema), "application/json", JSON.stringify(body));
    expect([problem.status, problem.issues.length > 0, JSON.stringify(problem).length < 17_000]).toEqual([
      422,
      true,
      true,
    ]);
  });
});

test.each([
  ["n=Zo%EB+%805", { charset: "windows-1252" }, "Zoë €5"],
  ["n=Zo%C3%AB", { charset: "windows-1252" }, "Zoë"],
  [Buffer.from("n=Zo\xeb", "latin1"), { charset: "latin1" }, "Zoë"],
  ["n=%83e&_charset_=Shift_JIS", {}, "テ"],
])("the form %s with %j is read", async (body, options, n) => {
  expect((await post(formBody(undefined, options), formType, body)).n).toBe(n);
});

test("an unknown charset option is refused when created", () => {
  expect(() => formBody(undefined, { charset: "klingon" })).toThrow("charset must be");
});

describe.each([
  ["Zod", z.object({ tag: z.array(z.string().min(2)), name: z.string().min(2) })],
  ["Valibot", v.object({ tag: v.array(v.pipe(v.string(), v.minLength(2))), name: v.pipe(v.string(), v.minLength(2)) })],
])("with %s, one value passes for a list", (_, schema) => {
  const inQuery = async (query) =>
    (
      await send(
        behindHttp((state) => state.query, [validate({ query: schema })]),
        { query },
      )
    ).json();
  const parts = (query) =>
    `${[...new URLSearchParams(query)].map(([name, value]) => `--b\r\nContent-Disposition: form-data; name=${name}\r\n\r\n${value}\r\n`).join("")}--b--`;

  test.each([
    ["a query", inQuery],
    ["a form", (query) => post(formBody(schema), formType, query)],
    ["a multipart form", (query) => post(multipartBody(schema), "multipart/form-data; boundary=b", parts(query))],
  ])("in %s, and issues still name the real cause", async (_, read) => {
    expect(await read("tag=aa&name=bb")).toEqual({ tag: ["aa"], name: "bb" });
    const { issues } = await read("tag=a&name=b");
    expect(issues.map(({ path }) => path.filter((key) => key !== "query"))).toEqual([["tag", 0], ["name"]]);
    expect(issues[1].message).toContain("2");
  });
});

test.each([
  ["jsonBody", "application/json", '"[".repeat(3e6) + "]".repeat(3e6)', 413],
  ["jsonBody", "application/json", '"[" + "{},".repeat(2e6) + "0]"', 413],
  ["jsonBody", "application/json", '"[" + "{},".repeat(99e4) + "0]"', 204],
  ["formBody", formType, '"a=" + "%D0%B6".repeat(1e6)', 204],
  ["formBody", formType, '"a=" + "+".repeat(6e6)', 204],
])("%s survives a small heap on %s %s", async (parser, type, body, status) => {
  const source = `import { withInterceptors } from "lambda-interceptors";
    import { http, ${parser} } from "lambda-interceptors/http";
    import { httpEvent } from "lambda-interceptors/testing";
    const event = httpEvent({ headers: { "content-type": "${type}" }, body: ${body} });
    console.log(String((await withInterceptors(() => {}, [http(), ${parser}()])(event)).statusCode));`;
  expect(await inFreshProcess(source, { flags: ["--max-old-space-size=100"] })).toBe(status);
});
