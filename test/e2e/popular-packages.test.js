// Wherever Node runs a source, its zip must give the same from a folder with no node_modules above it.
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { root } from "../support/process.js";
import { answerFromZip, answerOf, packagesInZip, packageWithPlugin, useServices } from "../support/service.js";
import { calls } from "./popular-packages.js";

const makeService = useServices();

/** A service that has all of this suite's packages installed. */
function serviceWith(files, settings) {
  const service = makeService(files, settings);
  symlinkSync(join(root, "test/e2e/node_modules"), join(service.cwd, "node_modules"));
  return service;
}

const body = (call) => `const main = it.default ?? it; ${call}`;
const ways = {
  import: (name, call) => [
    "src/main.mjs",
    `import * as it from "${name}"; export async function handler() { ${body(call)} }`,
  ],
  "import()": (name, call) => [
    "src/main.mjs",
    `export async function handler() { const it = await import("${name}"); ${body(call)} }`,
  ],
  require: (name, call) => [
    "src/main.cjs",
    `const it = require("${name}"); exports.handler = async () => { ${body(call)} };`,
  ],
};

async function expectSameAsSource([file, source], settings) {
  const service = serviceWith({ [file]: source }, settings);
  const [fromSource, { answer }] = await Promise.all([answerOf(join(service.cwd, file)), answerFromZip(service)]);
  expect(fromSource).not.toHaveProperty("thrown");
  expect(answer).toEqual(fromSource);
}

describe.each(Object.entries(ways))("by %s", (_, write) => {
  test.each(Object.entries(calls))("%s", (name, call) => expectSameAsSource(write(name, call)));

  test("knex, as an external package", () =>
    expectSameAsSource(write("knex", 'return main({ client: "pg" })("orders").where({ id: 1 }).toString();'), {
      interceptors: { external: ["knex"] },
    }));
});

test.each([
  "express",
  "pg",
  "zod",
  "drizzle-orm/node-postgres",
  ...["logger", "metrics", "tracer"].map((name) => `@aws-lambda-powertools/${name}`),
])("%s stays bundled, and nothing ships beside it", async (name) => {
  const service = serviceWith({
    "package.json": { dependencies: { express: "*", pg: "*", zod: "*" } },
    "src/main.mjs": `import * as it from "${name}"; export const handler = () => it;`,
  });
  symlinkSync(join(root, "node_modules"), join(service.cwd, "src/node_modules"));
  expect((await packageWithPlugin(service)).warnings).toEqual([]);
  expect(await packagesInZip(service)).toEqual([]);
});

test("graphql is there once, though it is reached by its root and by a folder inside it", () =>
  expectSameAsSource([
    "src/main.mjs",
    `import { buildSchema } from "graphql"; import { assertSchema } from "graphql/type/index.js";
    export const handler = () => assertSchema(buildSchema("type Query { a: Int }")).getQueryType().name;`,
  ]));

describe("a Nest service, which injects by type", () => {
  const plugins = /title="plugins.mjs"\n(.*?)```/s.exec(readFileSync(join(root, "docs/bundling.md"), "utf8"))[1];
  const files = {
    "tsconfig.json": { compilerOptions: { experimentalDecorators: true, emitDecoratorMetadata: true } },
    "plugins.mjs": plugins,
    "src/prices.ts": `import { Injectable } from "@nestjs/common";
      @Injectable() export class Prices { of(item: string) { return item.length; } }`,
    "src/main.ts": `import "reflect-metadata";
      import { Injectable, Module } from "@nestjs/common";
      import { NestFactory } from "@nestjs/core";
      import { Prices } from "./prices";
      @Injectable() class Orders { constructor(private prices: Prices) {} total() { return this.prices.of("tea"); } }
      @Module({ providers: [Prices, Orders] }) class Shop {}
      export const handler = async () => (await NestFactory.createApplicationContext(Shop, { logger: false })).get(Orders).total();`,
  };
  test("fails without a plugin, and package has warned of that", async () => {
    const { warnings, answer } = await answerFromZip(serviceWith(files));
    expect(answer).toHaveProperty("thrown");
    expect(warnings).toContainEqual(expect.stringContaining("emitDecoratorMetadata"));
  });

  test("works with the manual's plugin", async () => {
    const interceptors = { esbuild: { plugins: "./plugins.mjs" } };
    expect((await answerFromZip(serviceWith(files, { interceptors }))).answer).toBe(3);
  });
});
