// Small services on real packages, with no settings. Each zip makes a real call under AWS's runtime client, from a folder
// with no node_modules above it.
import { mkdirSync, mkdtempSync, readFileSync, symlinkSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { crc32 } from "node:zlib";
import { httpEvent } from "lambda-interceptors/testing";
import { listen } from "../../scripts/local/loopback.js";
import { offlineEnvironment } from "../../scripts/local/serverless-cli.js";
import { output, root, scratchFolder } from "../support/process.js";
import { configurationWith, packagesInZip, runCli, useServices, writeFiles } from "../support/service.js";
import { unpack } from "../support/shop.js";
import { usePostgresServer } from "./postgres-server.js";
import { startRuntime } from "./runtime-api.js";

const makeService = useServices();
const scratch = scratchFolder();
const postgres = usePostgresServer();
const modules = join(root, "test/e2e/node_modules");
const architecture = process.arch === "arm64" ? "arm64" : "x86_64";
const dependingOn = (...names) => ({ dependencies: Object.fromEntries(names.map((name) => [name, "*"])) });

/** A service that has all of this suite's packages installed, and names these as its dependencies. */
function serviceWith(names, files, settings = {}) {
  const service = makeService(
    { "package.json": dependingOn(...names), ...files },
    { provider: { architecture }, ...settings },
  );
  symlinkSync(modules, join(service.cwd, "node_modules"));
  return service;
}

/** Packages a service with the real CLI, which must not warn, and calls its zip. */
async function callZip(service, event = {}, env = {}) {
  const { code, printed } = await runCli(service, ["package"]);
  expect({ code, printed }).toEqual({ code: 0, printed: expect.not.stringContaining("Warning") });
  const folder = await unpack(service.cwd, "main", mkdtempSync(join(scratch, "zip-")));
  const variables = { _HANDLER: "src/main.handler", DATABASE_URL: process.env.DATABASE_URL, ...offlineEnvironment };
  const runtime = await startRuntime(folder, "main", { ...variables, ...env });
  try {
    const { result, error } = await runtime.invoke(event);
    expect(error).toBeUndefined();
    return result;
  } finally {
    await runtime.stop();
  }
}

test("Nest validates a body with class-validator", async () => {
  const names = ["@nestjs/common", "@nestjs/core", "@nestjs/platform-express", "class-validator", "class-transformer"];
  const files = {
    "tsconfig.json": { compilerOptions: { experimentalDecorators: true, emitDecoratorMetadata: true } },
    "plugins.mjs": /title="plugins.mjs"\n(.*?)```/s.exec(readFileSync(join(root, "docs/bundling.md"), "utf8"))[1],
    "src/main.ts": `import "reflect-metadata";
      import { Body, Controller, Module, Post, ValidationPipe } from "@nestjs/common";
      import { NestFactory } from "@nestjs/core";
      import { IsEmail } from "class-validator";
      import serverless from "serverless-http";
      class Signup { @IsEmail() email!: string; }
      @Controller() class Users { @Post("users") add(@Body() signup: Signup) { return signup; } }
      @Module({ controllers: [Users] }) class App {}
      export async function handler(event: object, context: object) {
        const app = await NestFactory.create(App, { logger: false });
        await app.useGlobalPipes(new ValidationPipe()).init();
        return serverless(app.getHttpAdapter().getInstance())(event, context);
      }`,
  };
  const service = serviceWith([...names, "serverless-http"], files, {
    interceptors: { esbuild: { plugins: "./plugins.mjs" } },
  });
  const { statusCode, body } = await callZip(
    service,
    httpEvent({ method: "POST", path: "/users", body: { email: "none" } }),
  );
  expect([statusCode, JSON.parse(body).message]).toEqual([400, ["email must be an email"]]);
});

test("Sequelize finds its driver", async () => {
  const source = `const { Sequelize } = require("sequelize");
    exports.handler = async () => (await new Sequelize(process.env.DATABASE_URL, { logging: false }).query("insert into orders values ('a')"))[1];`;
  const service = serviceWith(["sequelize", "pg"], { "src/main.js": source });
  expect([await callZip(service), await postgres.keptIds()]).toEqual([1, ["a"]]);
  expect(await packagesInZip(service)).not.toContain("mysql2");
});

test("pino starts a transport", async () => {
  const source = `import { once } from "node:events";
    import { readFileSync } from "node:fs";
    import pino from "pino";
    export async function handler({ file }) {
      const transport = pino.transport({ target: "pino-pretty", options: { destination: file, colorize: false, sync: true } });
      await once(transport, "ready");
      // pino lets its worker go, and the runtime client ends a process that has nothing else to wait for.
      const waiting = setTimeout(() => {}, 5000);
      pino(transport).info("placed");
      transport.end();
      await once(transport, "close");
      clearTimeout(waiting);
      return readFileSync(file, "utf8");
    }`;
  const service = serviceWith(["pino", "pino-pretty"], { "src/main.mjs": source });
  expect(await callZip(service, { file: join(scratch, "pretty.log") })).toMatch(/INFO.*placed/);
});

test("the SDK reads an event stream, whose code it imports on demand", async () => {
  const sized = (bytes, width) => Buffer.concat([Buffer.from([0, bytes.length].slice(-width)), bytes]);
  const header = (name, value) =>
    Buffer.concat([sized(Buffer.from(name), 1), Buffer.from([7]), sized(Buffer.from(value), 2)]);
  const uint32 = (value) => Buffer.from(value.toString(16).padStart(8, "0"), "hex");
  const checked = (bytes) => Buffer.concat([bytes, uint32(crc32(bytes))]);
  const headers = Buffer.concat([header(":message-type", "event"), header(":event-type", "Records")]);
  const prelude = checked(Buffer.concat([uint32(headers.length + 19), uint32(headers.length)]));
  const s3 = await listen(
    createServer((_, response) => response.end(checked(Buffer.concat([prelude, headers, Buffer.from("tea")])))),
  );
  const source = `import { S3Client, SelectObjectContentCommand } from "@aws-sdk/client-s3";
    export async function handler() {
      const { Payload } = await new S3Client({ forcePathStyle: true }).send(new SelectObjectContentCommand({ Bucket: "a", Key: "a" }));
      for await (const { Records } of Payload) return Buffer.from(Records.Payload).toString();
    }`;
  try {
    const service = serviceWith(["@aws-sdk/client-s3"], { "src/main.mjs": source });
    expect(await callZip(service, {}, { AWS_ENDPOINT_URL: s3.url })).toBe("tea");
  } finally {
    await s3.stop();
  }
});

test("bcrypt loads its binary", async () => {
  const source =
    'import bcrypt from "bcrypt"; export const handler = async () => bcrypt.compare("a", await bcrypt.hash("a", 4));';
  expect(await callZip(serviceWith(["bcrypt"], { "src/main.ts": source }))).toBe(true);
});

test.each([
  ["prisma-client", "generated/client"],
  ["prisma-client-js", "generated/index.js"],
])("Prisma writes a row with the generator %s", async (provider, client) => {
  const service = serviceWith(["@prisma/client", "@prisma/adapter-pg"], {
    "schema.prisma": `generator client {\nprovider = "${provider}"\noutput = "./generated"\n}
      datasource db {\nprovider = "postgresql"\n}
      model orders {\nid String @id\n}`,
    "src/main.ts": `import { PrismaPg } from "@prisma/adapter-pg";
      import { PrismaClient } from "../${client}";
      const db = new PrismaClient({ adapter: new PrismaPg({ connectionString: process.env.DATABASE_URL }) });
      export const handler = async () => db.orders.create({ data: { id: "a" } });`,
  });
  // Generating needs no schema engine, and these keep Prisma from fetching one or looking for updates.
  const env = { CHECKPOINT_DISABLE: "1", PRISMA_SCHEMA_ENGINE_BINARY: process.execPath };
  await output(join(modules, ".bin/prisma"), ["generate"], { cwd: service.cwd, env });
  expect([await callZip(service), await postgres.keptIds()]).toEqual([{ id: "a" }, ["a"]]);
  expect(await packagesInZip(service)).not.toContain("prisma");
});

test("Sentry, which only NODE_OPTIONS starts, reports what the handler captures", async () => {
  const received = [];
  const sentry = await listen(
    createServer((request, response) => text(request).then((body) => response.end(`${received.push(body)}`))),
  );
  const environment = {
    NODE_OPTIONS: "--import @sentry/aws-serverless/awslambda-auto",
    SENTRY_DSN: `${sentry.url.replace("//", "//key@").replace(/\/$/, "")}/1`,
  };
  const source = `import { captureMessage, flush } from "@sentry/aws-serverless";
    export const handler = async () => captureMessage("out of stock") && flush(5000);`;
  const service = serviceWith(["@sentry/aws-serverless"], { "src/main.ts": source }, { main: { environment } });
  try {
    expect(await callZip(service, {}, environment)).toBe(true);
    expect(received).toContainEqual(expect.stringContaining("out of stock"));
  } finally {
    await sentry.stop();
  }
});

test("a pnpm workspace ships what only its shared package depends on, in two versions", async () => {
  const workspace = join(scratch, "workspace");
  mkdirSync(workspace);
  const tarball = (await output("npm", ["pack", "--silent", "--ignore-scripts", "--pack-destination", scratch]))
    .trim()
    .split("\n")
    .at(-1);
  const forDevelopment = { "lambda-interceptors": `file:${join(scratch, tarball)}`, esbuild: "0.28" };
  writeFiles(workspace, {
    "package.json": { private: true },
    "pnpm-workspace.yaml": "packages: [shared, api]",
    "shared/package.json": { name: "shared", main: "index.ts", dependencies: { bcrypt: "6", pino: "9" } },
    "shared/index.ts": 'export { hash } from "bcrypt"; export { version } from "pino";',
    "api/package.json": {
      name: "api",
      dependencies: { shared: "workspace:*", pino: "10" },
      devDependencies: forDevelopment,
    },
    "api/serverless.json": configurationWith({ provider: { architecture } }),
    "api/src/main.ts": `import pino from "pino"; import { hash, version } from "shared";
      export const handler = async () => [(await hash("a", 4)).length, parseInt(version), parseInt(pino.version)];`,
  });
  await output(join(modules, ".bin/pnpm"), ["install", "--ignore-scripts"], { cwd: workspace });
  expect(await callZip({ cwd: join(workspace, "api") })).toEqual([60, 9, 10]);
});
