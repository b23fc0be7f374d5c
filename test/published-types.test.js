// Compiles against dist/'s declarations, which is what users get, on the oldest and the newest compiler we support.
import { join } from "node:path";
import { compile, compilers, docSamples, filesIn, needsE2ePackages } from "./support/compile.js";
import { root } from "./support/process.js";

const folder = join(root, ".build", "published-types");

describe.each(compilers)("on %s", (compiler) => {
  test("the compile-time tests hold", async () => {
    expect(await compile(compiler, folder, filesIn("test/types"))).toMatchObject({ code: 0, stdout: "" });
  });

  test("the samples in the docs compile", async () => {
    const samples = docSamples().filter((sample) => !needsE2ePackages(sample));
    expect(samples.length).toBeGreaterThan(10);
    expect(await compile(compiler, folder, samples)).toMatchObject({ code: 0, stdout: "" });
  });

  test("a misplaced interceptor's error is a sentence that names the key", async () => {
    const code = `import { type Interceptor, withInterceptors } from "lambda-interceptors";
      declare const needing: <Needs>() => Interceptor<unknown, Needs>;
      declare const forNumbers: Interceptor<number>;
      withInterceptors(() => 1, [needing<{ tenant: string }>()]);
      withInterceptors(() => 1, [needing<{ request: object }>()]);
      withInterceptors((event: string) => event, [forNumbers]);
      const loose = [needing<{ tenant: string }>()];
      withInterceptors(() => 1, loose);
      withInterceptors(() => 1, [{ preHandle() {} }]);`;
    const { stdout } = await compile(compiler, folder, [["index.ts", code]]);
    expect(stdout).toContain("needs state.tenant, which no earlier interceptor provides");
    expect(stdout).toContain("needs state.request: list http() before it");
    expect(stdout).toContain("declare it `as const`");
    expect(stdout).toContain("preHandle must return true or false");
    expect(stdout).toContain("is written for another type of event");
  });

  test("a field that returns() misses is the one that is blamed, and a list that is not spread is called one", async () => {
    const head = `import { interceptorList } from "lambda-interceptors";
      import { cors, http, returns, router } from "lambda-interceptors/http";
      import { z } from "zod";
      const Order = z.object({ id: z.string(), total: z.number(), status: z.enum(["placed", "sent"]) });
      const api = router([http()]);`;
    const missing = [
      'api.route("GET /", [returns(Order)], () => ({ id: "a", status: "placed" }))',
      'api.route("GET /", [returns(Order)], async ({ state }) => ({ id: state.request.path, status: "placed" }))',
      'api.get("/", () => ({ id: "a", status: "placed" }), [returns(Order)])',
    ];
    for (const code of missing) {
      const { stdout } = await compile(compiler, folder, [["index.ts", `${head} ${code}`]]);
      expect(stdout).toContain("Property 'total' is missing");
      expect(stdout).not.toMatch(/Literal|impossible/);
    }
    const unspread = `${head} api.route("GET /", [interceptorList([cors()])], () => 1)`;
    expect((await compile(compiler, folder, [["index.ts", unspread]])).stdout).toContain("This is a list: spread it");
  });

  test("state that is hidden, and a class without new, get an error that names the cause", async () => {
    const head = `import { withInterceptors } from "lambda-interceptors";
      import { eachRecord, recordJson } from "lambda-interceptors/batch";
      const loose = [recordJson()];
      class Login { preHandle() { return true; } }`;
    const cases = {
      "loose.ts": [
        "withInterceptors((_e, _c, { state }) => state.body, loose)",
        "declare it `as const`, or with interceptorList",
      ],
      "inline.ts": [
        "withInterceptors((_e, _c, { state }) => state.body, [recordJson(), { preHandle: (i) => !!i }])",
        "An inline hook hides the state",
      ],
      "record.ts": [
        "eachRecord(() => {}, [recordJson(), { preHandle: (i) => !!i }])",
        "An inline hook hides the state",
      ],
      "class.ts": ["withInterceptors(() => 1, [Login])", "This is a class"],
    };
    const { stdout } = await compile(
      compiler,
      folder,
      Object.entries(cases).map(([file, [code]]) => [file, `${head} ${code}`]),
    );
    for (const [file, [, sentence]] of Object.entries(cases))
      expect(stdout).toMatch(new RegExp(`${file}.*${sentence}`));
  });
});
