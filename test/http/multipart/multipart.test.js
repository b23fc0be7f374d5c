import { multipartBody } from "lambda-interceptors/http/multipart";
import { httpEvent, invoke, readResponse } from "lambda-interceptors/testing";
import { z } from "zod";
import { behindHttp, send, sources } from "../../support/http.js";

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

describe("as odd clients send it", () => {
  const latin1 = (text) => Buffer.from(text, "latin1");
  const raw = (disposition, content, more = "") =>
    latin1(`--b\r\nContent-Disposition: form-data; ${disposition}${more}\r\n\r\n${content}\r\n`);
  const read = async (body, { type = "", options } = {}) =>
    (
      await send(echo(undefined, options), {
        headers: { "content-type": `multipart/form-data; boundary=b${type}` },
        body,
      })
    ).json();

  test.each([
    ['filename="27%22 a%0D%0A.png"', '27" a.png'],
    ['filename="100%25 %41.png"', "100%25 %41.png"],
    ['filename="a\\"b;c.png"', 'a"b;c.png'],
    ['filename="C:\\Users\\ada\\photo.png"', "photo.png"],
    ['FileName = "a.png" ', "a.png"],
    ["filename=a b.png", "a b.png"],
    ['filename="a\\"; size=1', ""],
    ['filename=".\x00."', ""],
    ["filename*=utf-8'en'a%00%1B%C2%85b", "ab"],
    ["filename*=ISO-8859-1''caf%E9", "café"],
    ['filename="caf\xe9"\r\nContent-Type: text/plain; charset=latin1', "café"],
    ['filename="caf\xc3\xa9"\r\nContent-Type: text/plain; charset=utf-16', "café"],
    ['\r\n filename="folded"', "folded"],
  ])("%j is the file %j", async (parameter, filename) => {
    expect((await read(form(raw(`NAME="f"; ${parameter}`, "x")))).f.filename).toBe(filename);
  });

  test.each([
    ["Content-Transfer-Encoding: BASE64", "w6k=\r\n", "é"],
    ["Content-Transfer-Encoding: quoted-printable", "=C3=\r\n=A9+=", "é+="],
    ["Content-Transfer-Encoding: 8bit", "\xc3\xa9", "é"],
    ["Content-Type: application/json", "{}", "{}"],
    ["Content-Type: application/yaml", "a: 1", "a: 1"],
    ["Content-Type: image/png", "\x89P", { filename: "", contentType: "image/png", bytes: "8950" }],
    ["Content-Type: application/x-custom", "\xff", { filename: "", contentType: "application/x-custom", bytes: "ff" }],
    ["X-A: 1", "a\r\n--bx\r\n--b--x", "a\r\n--bx\r\n--b--x"],
  ])("a part with %s is read", async (header, content, f) => {
    expect(await read(form(raw('name="f"', content, `\r\n${header}`)))).toEqual({ f });
  });

  test.each([
    ["base64", "a*b", 400],
    ["base64", "YQ==YQ==", 400],
    ["x-uuencode", "a", 415],
  ])("the transfer encoding %s of %s is a %i", async (encoding, content, status) => {
    expect((await read(form(raw('name="f"', content, `\r\nContent-Transfer-Encoding: ${encoding}`)))).status).toBe(
      status,
    );
  });

  test.each([
    ["the request", [], { type: "; charset=ISO-8859-1" }],
    ["a later _charset_", [raw('name="_charset_"', "windows-1252")], {}],
    ["the option", [], { options: { charset: "windows-1252" } }],
  ])("a charset from %s holds for values and names", async (_, more, how) => {
    const body = form(raw('name="cl\xe9"', "caf\xe9"), raw('name="f"; filename="re\xe7u"', "x"), ...more);
    expect(await read(body, how)).toMatchObject({ clé: "café", f: { filename: "reçu" } });
  });

  test.each(["--b--\n", "--b--", "--b-- \r\nepilogue"])("it may have a preamble, and end in %j", async (end) => {
    expect(await read(Buffer.concat([latin1("preamble\r\n"), raw('name="a"', ""), latin1(end)]))).toEqual({ a: "" });
  });

  test("a name that is not UTF-8 is refused, and so are endless headers", async () => {
    expect((await read(form(raw('name="f"; filename="\xe9"', "x")))).status).toBe(400);
    expect((await read(form(raw(`name="${"a".repeat(9000)}"`, "x")))).status).toBe(413);
  });
});
