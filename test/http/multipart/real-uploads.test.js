// Real clients post over loopback, and what arrives is handed to the function as a Function URL would.
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { buffer, json } from "node:stream/consumers";
import NodeFormData from "form-data";
import { multipartBody } from "lambda-interceptors/http/multipart";
import { listen } from "../../../scripts/local/loopback.js";
import { behindHttp, send } from "../../support/http.js";
import { output, scratchFolder } from "../../support/process.js";

const everyByte = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
const filename = '27" reçu 報告.png';
const expected = { größe: "a – b", photo: { filename, contentType: "image/png", bytes: everyByte.toString("hex") } };
const folder = scratchFolder();

const handler = behindHttp(
  ({ body }) => ({ ...body, photo: { ...body.photo, bytes: Buffer.from(body.photo.bytes).toString("hex") } }),
  [multipartBody()],
);
let server;
beforeAll(async () => {
  server = await listen(
    createServer(async (request, response) => {
      const { body } = await send(handler, {
        source: "function-url",
        headers: request.headers,
        body: await buffer(request),
      });
      response.end(body);
    }),
  );
});
afterAll(() => server.stop());

test.each([
  ["", []],
  [";encoder=base64", []],
  [";encoder=quoted-printable", []],
  ["", ["--form-escape"]],
])("curl -F photo=@file%s %j", async (encoder, flags) => {
  writeFileSync(join(folder, filename), everyByte);
  const fields = ["-F", `größe=a – b${encoder}`, "-F", `photo=@${filename};type=image/png${encoder}`];
  const printed = await output("curl", ["-sS", "--noproxy", "127.0.0.1", ...flags, ...fields, server.url], {
    cwd: folder,
  });
  expect(JSON.parse(printed)).toEqual(expected);
});

test("Node's FormData", async () => {
  const body = new FormData();
  body.append("größe", "a – b");
  body.append("photo", new Blob([everyByte], { type: "image/png" }), filename);
  expect(await (await fetch(server.url, { method: "POST", body })).json()).toEqual(expected);
});

test.each([
  [{ filename: "reçu.png" }, "reçu.png"],
  [{ contentType: "image/png" }, ""],
])("the form-data package, given %j", async (options, name) => {
  const form = new NodeFormData();
  form.append("größe", "a – b");
  form.append("photo", everyByte, options);
  const response = await new Promise((resolve, reject) =>
    form.submit(server.url, (error, answer) => (error ? reject(error) : resolve(answer))),
  );
  expect(await json(response)).toEqual({ ...expected, photo: { ...expected.photo, filename: name } });
});
