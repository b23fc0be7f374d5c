import { multipartBody } from "lambda-interceptors/http/multipart";
import { httpEvent, invoke, readResponse } from "lambda-interceptors/testing";
import { z } from "zod";
import { behindHttp, send, sources } from "../support/http.js";

const hexed = (_, value) => (ArrayBuffer.isView(value) ? Buffer.from(value).toString("hex") : value);
const echo = (...parameters) => behindHttp(({ body }) => JSON.stringify(body, hexed), [multipartBody(...parameters)]);
const headers = { "Content-Type": 'Multipart/Form-Data; Boundary="b"' };
const part = (disposition, content, more = "") =>
  Buffer.concat(
    [`--b\r\nContent-Disposition: form-data; ${disposition}${more}\r\n\r\n`, content, "\r\n"].map((piece) =>
      Buffer.from(piece),
    ),
  );
const form = (...parts) => Buffer.concat([...parts, Buffer.from("--b--\r\n")]);
const everyByte = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));

test.each(sources)("a form that a real client encoded arrives exactly through %s", async (source) => {
  const data = new FormData();
  data.append("größe", "a – b");
  data.append("tag", "1");
  data.append("tag", "");
  data.append("photo", new Blob([everyByte], { type: "image/png" }), "рутест.png");
  const encoded = new Response(data);
  const request = { source, headers: Object.fromEntries(encoded.headers), body: await encoded.arrayBuffer() };
  expect((await send(echo(), request)).json()).toEqual({
    größe: "a – b",
    tag: ["1", ""],
    photo: { filename: "рутест.png", contentType: "image/png", bytes: everyByte.toString("hex") },
  });
});

test.each([
  ["filename*", part("name=f; filename=\"x\"; filename*=UTF-8''%E2%82%AC.txt", ""), { f: { filename: "€.txt" } }],
  ["folders in a name", part('name="f"; filename="../../etc/passwd"', "a"), { f: { filename: "passwd" } }],
  [
    "a field's own charset",
    part('name="f"', Buffer.from([0x80]), "\r\nContent-Type: text/plain; charset=windows-1252"),
    { f: "€" },
  ],
])("it reads %s", async (_, given, expected) => {
  expect((await send(echo(), { headers, body: form(given) })).json()).toMatchObject(expected);
});

test("a file input that was left empty is absent", async () => {
  expect((await send(echo(), { headers, body: form(part('name="f"; filename=""', "")) })).json()).toEqual({});
});

test("a body that the source passed as text keeps its UTF-8, and one that it damaged is refused", async () => {
  const asText = async (body) => {
    const event = { ...httpEvent({ source: "rest", headers, body }), body: body.toString(), isBase64Encoded: false };
    return readResponse(await invoke(echo(), event)).json();
  };
  expect(await asText(form(part('name="f"', "a – b")))).toEqual({ f: "a – b" });
  expect((await asText(form(part('name="f"; filename="f"', everyByte)))).detail).toContain("binary media type");
});

test("a body cut off anywhere is a 400", async () => {
  const whole = form(part('name="a"', "1"), part('name="f"; filename="f"', "content"));
  for (let length = 1; length < whole.length - 2; length++) {
    expect((await send(echo(), { headers, body: whole.subarray(0, length) })).status).toBe(400);
  }
});

const field = part('name="a"', "12345");
test.each([
  ["too many parts", [undefined, { maxParts: 2 }], form(field, field, field), 413],
  ["as many as allowed", [undefined, { maxParts: 2, maxPartBytes: 5 }], form(field, field), 200],
  ["too large a part", [undefined, { maxPartBytes: 4 }], form(field), 413],
  ["too large a body", [undefined, { maxBytes: 20 }], form(field), 413],
  ["a 4 MB file", [z.object({})], form(part('name="f"; filename="f"', Buffer.alloc(4_000_000))), 200],
  ["a failed schema", [z.object({ b: z.string() })], form(field), 422],
  ["a field that is not UTF-8", [], form(part('name="a"', Buffer.from([0xe9]))), 400],
  ["a part with no name", [], form(part("a=b", "")), 400],
  ["the name __proto__", [], form(part('name="__proto__"', "")), 400],
])("%s gives its status", async (_, parameters, body, status) => {
  expect((await send(echo(...parameters), { headers, body })).status).toBe(status);
});

test.each([
  ["multipart/form-data", 400],
  ["application/json", 415],
])("the type %s is a %i", async (type, status) => {
  expect((await send(echo(), { headers: { "content-type": type }, body: form(field) })).status).toBe(status);
});
