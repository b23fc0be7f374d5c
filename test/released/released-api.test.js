// Holds the API of the last release. declarations/ is that release's build, without comments, and programs/ are its
// compile-time tests. Neither is ever edited: a new release adds to them.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import ts from "typescript-5";
import { compile, compilers, filesIn } from "../support/compile.js";
import { root } from "../support/process.js";

const snapshot = join(root, "test/released/declarations");
const folder = join(root, ".build/released");
const declarationFiles = readdirSync(snapshot, { recursive: true }).filter((file) => file.endsWith(".d.ts"));
const indexFiles = declarationFiles.filter((file) => file.endsWith("index.d.ts"));

/** Their signatures have conditional types, which the compiler cannot compare. The released programs hold them. */
const heldByPrograms =
  "withInterceptors defineInterceptor when mapped authorize router eachRecord withStreamingInterceptors Router";

/** Every released export, with its entry point. `parameters` is how many type arguments it must be given. */
function releasedExports() {
  const program = ts.createProgram(
    indexFiles.map((file) => join(snapshot, file)),
    { module: ts.ModuleKind.NodeNext, noLib: true, types: [] },
  );
  const checker = program.getTypeChecker();
  return indexFiles.flatMap((file) => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(join(snapshot, file)));
    return checker.getExportsOfModule(module).map((alias) => {
      const { flags, declarations } = checker.getAliasedSymbol(alias);
      const isValue = (flags & ts.SymbolFlags.Value) !== 0;
      const parameters = declarations[0].typeParameters?.filter((parameter) => !parameter.default).length ?? 0;
      return { entry: dirname(file), name: alias.name, isValue, parameters };
    });
  });
}

const released = releasedExports();

/** A program that compiles only if an export still stands in for the released one. */
function proofFor({ entry, name, isValue, parameters }) {
  const imports = `import { ${name} as Now } from "${join("lambda-interceptors", entry)}";
    import { ${name} as Then } from "./${join("then", entry, "index.js")}";`;
  if (heldByPrograms.split(" ").includes(name)) return imports;
  if (isValue) return `${imports} export const kept: typeof Then = Now;`;
  const given = parameters > 0 ? `<${Array(parameters).fill("{ a: 1 }")}>` : "";
  return `${imports} export const accepted = (value: Then${given}): Now${given} => value;
    export const members = (key: keyof Then${given}): keyof Now${given} => key;`;
}

/** The snapshot, with today's marks for `provide` and `respond`: two copies of a unique symbol never match. */
function comparableSnapshot() {
  return declarationFiles.map((file) => [
    join("then", file),
    readFileSync(join(snapshot, file), "utf8").replace(
      /^export type (Provided|Responded)<(\w+)> = .*?};/gms,
      'export type $1<$2> = import("lambda-interceptors").$1<$2>;',
    ),
  ]);
}

const proofs = released.map((each) => [
  `${each.entry.replace(/\W/g, "-")}-${each.name}-${each.isValue}.ts`,
  proofFor(each),
]);

test("every released function and class is still exported", async () => {
  const values = released.filter(({ isValue }) => isValue);
  expect([indexFiles.length, values.length]).toEqual([16, 44]);
  for (const { entry, name } of values) {
    expect(await import(join("lambda-interceptors", entry))).toHaveProperty([name], expect.any(Function));
  }
});

describe.each(compilers)("on %s", (compiler) => {
  test("no declaration has gone or narrowed", async () => {
    expect(await compile(compiler, folder, [...comparableSnapshot(), ...proofs])).toMatchObject({
      code: 0,
      stdout: "",
    });
  });

  test("the released programs compile", async () => {
    expect(await compile(compiler, folder, filesIn("test/released/programs"))).toMatchObject({ code: 0, stdout: "" });
  });
});

test("the comparison notices an option that has gone", async () => {
  const withMore = comparableSnapshot().map(([file, code]) => [
    file,
    code.replace("interface CorsOptions {", "$& preflightStatus?: number;"),
  ]);
  const { stdout } = await compile(compilers[0], folder, [...withMore, ...proofs]);
  expect(stdout).toContain(relative(root, join(folder, "http-CorsOptions-false.ts")));
});
