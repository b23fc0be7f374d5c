import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { jest } from "@jest/globals";
import { transformSync } from "esbuild";
import { invoke } from "lambda-interceptors/testing";
import { root } from "../support/process.js";

// This project's tests are JavaScript. With a TypeScript transform, you would import the handler directly.
const compiled = join(root, ".build/hello.js");
mkdirSync(join(root, ".build"), { recursive: true });
writeFileSync(
  compiled,
  transformSync(readFileSync(join(root, "functions/hello/index.ts"), "utf8"), { loader: "ts" }).code,
);
const { handler } = await import(compiled);

test.each([
  [{ name: "Ada" }, { greeting: "Hello, Ada" }],
  [{}, { refused: "Who are you?" }],
])("%j is answered with %j, and cleaned up", async (event, answer) => {
  const log = jest.spyOn(console, "log").mockImplementation(() => {});
  expect(await invoke(handler, event)).toEqual(answer);
  expect(log.mock.calls).toEqual([[expect.stringContaining("Cleaned up")]]);
});
