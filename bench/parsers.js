// What each body parser, and the logging of payloads, takes for its worst inputs, at three sizes, in the heap of a 128 MB function.
import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { httpEvent } from "../dist/esm/testing/index.js";
import { bundle } from "./bundle.js";
import { measureOnce } from "./measure.js";

const sizes = [60_000, 600_000, 6_000_000];
const types = {
  jsonBody: "application/json",
  formBody: "application/x-www-form-urlencoded",
  multipartBody: "multipart/form-data; boundary=b",
  requestLog: "application/json",
};
const fill = (piece, size) => piece.repeat(size / piece.length);
const part = (content, more = "") =>
  `--b\r\nContent-Disposition: form-data; name="f"; filename="f"${more}\r\n\r\n${content}\r\n--b--`;
const orders = (size) => `[${fill('{"item":"tea","quantity":12},', size)}0]`;

/** JSON in base64 in a query string in JSON, many times over, with a secret at the bottom of each. */
function nestedEncodings(size) {
  const inner = Buffer.from(JSON.stringify({ user: "ada", password: "hunter2" })).toString("base64");
  const item = JSON.stringify(JSON.stringify({ link: `https://shop.example/?state=${encodeURIComponent(inner)}` }));
  return `[${fill(`${item},`, size)}0]`;
}

const inputs = {
  "JSON, small objects": ["jsonBody()", orders],
  "JSON, gzipped": ["jsonBody()", (size) => gzipSync(orders(size))],
  "JSON, large integers as `bigint`": [
    'jsonBody(undefined, { largeIntegers: "bigint" })',
    (size) => `[${fill("1234567890123456789,", size)}0]`,
  ],
  "JSON, all brackets (a 413)": ["jsonBody()", (size) => fill("[", size), 413],
  "Form, one field of escapes": ["formBody()", (size) => `a=${fill("%D0%B6", size)}`],
  "Multipart, one file": ["multipartBody()", (size) => part(fill("x", size))],
  "Multipart, lines that start like the boundary": ["multipartBody()", (size) => part(fill("\r\n--bx", size))],
  "Multipart, quoted-printable": [
    "multipartBody()",
    (size) => part(fill("=FF=\r\n", size), "\r\nContent-Transfer-Encoding: quoted-printable"),
  ],
  "Logged with `payloads`, nested encodings": ["requestLog({ payloads: true, write() {} })", nestedEncodings],
};

/** For each input, the milliseconds of a first request at each size. */
export async function parsers() {
  const rows = {};
  for (const [label, [interceptor, bodyOf, status = 204]] of Object.entries(inputs)) {
    const built = await bundle(
      "parser",
      `import { withInterceptors } from "lambda-interceptors";
      import { formBody, http, jsonBody } from "lambda-interceptors/http";
      import { multipartBody } from "lambda-interceptors/http/multipart";
      import { requestLog } from "lambda-interceptors/observability";
      export const handler = withInterceptors(() => {}, [http(), ${interceptor}]);`,
    );
    rows[label] = sizes.map((size) => {
      const event = httpEvent({ headers: { "content-type": types[interceptor.split("(")[0]] }, body: bodyOf(size) });
      const { value, result } = measureOnce({ ...built, mode: "call", event, flags: ["--max-old-space-size=100"] });
      assert.equal(result.statusCode, status, label);
      return value;
    });
  }
  return rows;
}
