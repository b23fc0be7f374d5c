// A company's shared package keeps its types in each service: in both module formats, and with one copy of the library or two.
import { cpSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { compilers, filesIn } from "../support/compile.js";
import { inFreshProcess, output, root, run, scratchFolder } from "../support/process.js";
import { writeFiles } from "../support/service.js";

const scratch = scratchFolder();
const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
mkdirSync(join(scratch, "node_modules"));
for (const name of ["@types", "pg", "zod"])
  symlinkSync(join(root, "node_modules", name), join(scratch, "node_modules", name));

const company = `import { defineInterceptor, exceptionHandler, type Invocation, interceptorList, transaction, when } from "lambda-interceptors";
  import { recordJson } from "lambda-interceptors/batch";
  import { bearerAuth, HttpError, http, router } from "lambda-interceptors/http";
  import { requestLog } from "lambda-interceptors/observability";
  import { z } from "zod";
  export const tenant = defineInterceptor({
    preHandle: ({ provide, respond, context }) => (context.functionName ? provide({ tenant: "acme" }) : respond({ statusCode: 400 as const })),
  });
  export const sometimes = defineInterceptor({ preHandle: ({ provide, coldStart }) => (coldStart ? provide({ cold: 1 }) : true) });
  export const rarely = when(() => false, defineInterceptor({ preHandle: ({ provide }) => provide({ rare: 1 }) }));
  export const login = bearerAuth({ verify: (id, { state }: Invocation<unknown, { tenant: string }>) => ({ id: state.tenant + id }) });
  export const inTransaction = transaction((run) => run({ tx: { save: (id: string) => id } }));
  export const web = interceptorList([requestLog({ write() {} }), http(), exceptionHandler(RangeError, () => new HttpError(409)), tenant]);
  export const worker = interceptorList([tenant, recordJson(z.object({ order: z.number() }))]);
  export const newApi = () => router([...web, login]);`;

const service = `import { inTransaction, login, newApi, rarely, sometimes, tenant, web, worker } from "company";
  import { when, withInterceptors } from "lambda-interceptors";
  import { eachRecord } from "lambda-interceptors/batch";
  import { authorize, jsonBody, mapped, type RouteInvocation, router } from "lambda-interceptors/http";
  import { idempotent, memoryStore } from "lambda-interceptors/idempotency";
  import { invoke, sqsEvent, testClient } from "lambda-interceptors/testing";
  const once = idempotent({ store: memoryStore(), key: () => Math.random() });
  const theirs = newApi().route("POST /{id}", [jsonBody(), authorize(({ state }) => state.user.id !== ""), once, inTransaction], ({ state }) => state.tx.save(state.user.id + state.params.id));
  const ours = router([...web, login, sometimes, rarely]).route("GET /", [inTransaction], ({ state }) => state.tx.save(state.tenant + (state.rare ?? state.cold ?? 1).toFixed()));
  export const [theirHandler, ourHandler] = [theirs.handler, ours.handler];
  const elsewhere = ({ state }: RouteInvocation<typeof theirs, "GET /{id}">) => state.tenant.length + state.params.id.length;
  export const plain = withInterceptors((event, context, { state }) => state.tenant.toUpperCase(), [tenant, when(() => true, sometimes)]);
  export const queue = eachRecord((record, context, { state }) => state.tenant + state.body.order.toFixed(), worker);
  router([...web, mapped(login, { exclude: ["/health"] })]).route("GET /", ({ state }) => state.user?.id);
  // @ts-expect-error
  withInterceptors((event, context, { state }) => state.missing, [tenant]);
  // @ts-expect-error
  () => router([login]);
  export async function tryAll() {
    const headers = { authorization: "Bearer -ada" };
    const result: string | { statusCode: 400 } = await invoke(plain, {});
    const answers = [await testClient(theirs.handler, { headers }).post("/7"), await testClient(ours.handler, { headers }).get("/")];
    return [result, ...answers.map(({ body }) => body), await invoke(queue, sqsEvent([{ body: { order: 1 } }]))];
  }`;

/** The compiler takes two copies for one if their versions are equal, so each gets its own. */
function installCopy(folder, version) {
  const copy = join(folder, "node_modules/lambda-interceptors");
  cpSync(join(root, "dist"), join(copy, "dist"), { recursive: true });
  writeFiles(copy, { "package.json": { ...manifest, version } });
}

function tsc(compiler, folder, type, files, more) {
  const compilerOptions = {
    strict: true,
    module: "nodenext",
    target: "es2022",
    declaration: true,
    skipLibCheck: true,
    types: ["node"],
    ...more,
  };
  writeFiles(folder, {
    "package.json": { type, main: "index.js" },
    "tsconfig.json": { compilerOptions, files: Object.keys(files) },
    ...files,
  });
  return run(process.execPath, [`node_modules/${compiler}/bin/tsc`, "-p", folder]);
}

const formats = [
  ["commonjs", "module"],
  ["module", "commonjs"],
  ["module", "module"],
  ["commonjs", "commonjs"],
];

describe.each(compilers)("on %s", (compiler) => {
  describe.each(["one copy", "two copies"])("with %s", (copies) => {
    test.each(formats)("a package in %s serves a service in %s", async (shared, own) => {
      const workspace = join(scratch, [compiler, copies, shared, own].join("-").replace(" ", "-"));
      installCopy(workspace, "0.1.0");
      if (copies === "two copies") installCopy(join(workspace, "company"), "0.1.1");
      const clean = { code: 0, stdout: "" };
      expect(await tsc(compiler, join(workspace, "company"), shared, { "index.ts": company })).toMatchObject(clean);
      symlinkSync(join(workspace, "company"), join(workspace, "node_modules/company"));
      const cwd = join(workspace, "service");
      // TypeScript 7 writes no declaration that names a type of a second copy, as the manual's compiler errors say.
      const declaration = compiler !== "typescript" || copies === "one copy";
      expect(await tsc(compiler, cwd, own, { "index.ts": service }, { declaration })).toMatchObject(clean);
      const answers = await inFreshProcess('console.log(JSON.stringify(await (await import("./index.js")).tryAll()))', {
        cwd,
      });
      expect(answers).toEqual(["ACME", "acme-ada7", "acme1", { batchItemFailures: [] }]);
    });
  });
});

test("the declarations compile with the oldest @types/aws-lambda that the peer range allows", async () => {
  const cwd = join(scratch, "oldest");
  const oldest = manifest.peerDependencies["@types/aws-lambda"].replace("^", "");
  writeFiles(cwd, { "package.json": {} });
  await output("npm", ["install", "--prefer-offline", `@types/aws-lambda@${oldest}`], { cwd });
  installCopy(cwd, "0.1.0");
  for (const name of ["@aws-sdk", "@opentelemetry"])
    symlinkSync(join(root, "node_modules", name), join(cwd, "node_modules", name));
  const files = Object.fromEntries(
    filesIn("test/types").filter(([name]) => name === "exported.ts" || name === "needs.ts"),
  );
  expect(await tsc("typescript", cwd, "module", files, { skipLibCheck: false, noEmit: true })).toMatchObject({
    code: 0,
    stdout: "",
  });
});
