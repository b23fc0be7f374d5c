// Compiles against dist/'s declarations, which is what users get, on the oldest and the newest compiler we support.
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root, run } from "./support/process.js";

const folder = join(root, ".build", "published-types");

/** Every TypeScript sample in the README and the docs, as a module named after where it stands. */
function docSamples() {
  const pages = ["README.md", ...readdirSync(join(root, "docs")).map((page) => `docs/${page}`)];
  return pages
    .filter((page) => page.endsWith(".md"))
    .flatMap((page) =>
      [...readFileSync(join(root, page), "utf8").matchAll(/^```ts\n(.*?)^```/gms)].map(([, code], index) => [
        `${page.replace(/\W/g, "-")}-${index + 1}.ts`,
        `${code}\nexport {};\n`,
      ]),
    );
}

function project(name, files) {
  const path = join(folder, name);
  mkdirSync(path, { recursive: true });
  for (const [file, code] of files) writeFileSync(join(path, file), code);
  const compilerOptions = { strict: true, module: "nodenext", target: "es2022", noEmit: true, types: ["node"] };
  writeFileSync(
    join(path, "tsconfig.json"),
    JSON.stringify({ compilerOptions: { ...compilerOptions, skipLibCheck: true } }),
  );
  return path;
}

beforeAll(() => rmSync(folder, { recursive: true, force: true }));

describe.each(["typescript", "typescript-5"])("on %s", (compiler) => {
  const compile = (path) => run(process.execPath, [`node_modules/${compiler}/bin/tsc`, "-p", path]);

  test("the compile-time tests and the samples in the docs hold", async () => {
    const samples = docSamples();
    expect(samples.length).toBeGreaterThan(0);
    const path = project("valid", samples);
    cpSync(join(root, "test/types"), join(path, "types"), { recursive: true });
    expect(await compile(path)).toMatchObject({ code: 0, stdout: "" });
  });

  test("a misplaced interceptor's error is a sentence that names the key", async () => {
    const code = `import { type Interceptor, withInterceptors } from "lambda-interceptors";
      declare const needing: <Needs>() => Interceptor<unknown, Needs>;
      declare const forNumbers: Interceptor<number>;
      withInterceptors(() => 1, [needing<{ tenant: string }>()]);
      withInterceptors(() => 1, [needing<{ request: object }>()]);
      withInterceptors((event: string) => event, [forNumbers]);`;
    const { stdout } = await compile(project("invalid", [["index.ts", code]]));
    expect(stdout).toContain("needs state.tenant, which no earlier interceptor provides");
    expect(stdout).toContain("needs state.request: list http() before it");
    expect(stdout).toContain("is written for another type of event");
  });
});
