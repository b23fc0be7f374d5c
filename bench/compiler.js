// How many type instantiations one more route costs, in our router and in Hono's.
import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./bundle.js";

// Each has a shared log and CORS, a login, and for each route a path parameter, a body schema and a typed result.
const contenders = {
  "lambda-interceptors": {
    head: `import { bearerAuth, cors, http, jsonBody, router } from "lambda-interceptors/http";
      import { requestLog } from "lambda-interceptors/observability";
      const api = router([requestLog(), http(), cors()]);
      const login = bearerAuth({ verify: (token) => ({ id: token }) });`,
    route: (n) => `api.route("POST /things${n}/{id}", [login, jsonBody(schema${n})], ({ state }) =>
      ({ id: state.params.id, by: state.user.id, value: state.body.field${n} }));`,
  },
  hono: {
    head: `import { sValidator } from "@hono/standard-validator";
      import { Hono } from "hono";
      import { cors } from "hono/cors";
      import { createMiddleware } from "hono/factory";
      import { logger } from "hono/logger";
      const app = new Hono().use(logger()).use(cors());
      const login = createMiddleware<{ Variables: { user: { id: string } } }>(async (c, next) => next());`,
    route: (n) => `app.post("/things${n}/:id", login, sValidator("json", schema${n}), (c) =>
      c.json({ id: c.req.param("id"), by: c.var.user.id, value: c.req.valid("json").field${n} }));`,
  },
};

/** The schemas are only declared, so that no schema library's cost is counted. */
function instantiations({ head, route }, routes) {
  const folder = join(root, "bench/.build/compiler");
  mkdirSync(folder, { recursive: true });
  const body = Array.from(
    { length: routes },
    (_, n) => `declare const schema${n}: StandardSchemaV1<{ field${n}: string }>; ${route(n)}`,
  );
  writeFileSync(
    join(folder, "index.ts"),
    ['import type { StandardSchemaV1 } from "@standard-schema/spec";', head, ...body].join("\n"),
  );
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: "nodenext",
    types: ["node"],
    paths: { "lambda-interceptors/*": [join(root, "dist/esm/*/index.d.ts")] },
  };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions }));
  const compiler = join(root, "node_modules/typescript-5/bin/tsc");
  const printed = execFileSync(process.execPath, [compiler, "-p", folder, "--extendedDiagnostics"], {
    encoding: "utf8",
  });
  return Number(/Instantiations: +(\d+)/.exec(printed)[1]);
}

/** What each contender's 11th to 50th route cost, on average. */
export const instantiationsPerRoute = () =>
  Object.fromEntries(
    Object.entries(contenders).map(([name, each]) => [
      name,
      (instantiations(each, 50) - instantiations(each, 10)) / 40,
    ]),
  );
