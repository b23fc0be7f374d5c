// Holds the API of every release. Each JSON file here is made by scripts/snapshot-release.js, and is never edited.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import ts from "typescript-5";
import { compile, compilers, writeFiles } from "../support/compile.js";
import { root } from "../support/process.js";
import { newRequiredMembers } from "./required-members.js";

const snapshots = readdirSync(join(root, "test/released")).filter((file) => file.endsWith(".json"));

/**
 * Their signatures have conditional types, which the compiler cannot compare. The released programs hold them. Nor can it compare
 * two copies of a class with private members, as the plugin is.
 */
const heldByPrograms =
  "withInterceptors defineInterceptor when mapped authorize router eachRecord withStreamingInterceptors Router default";

/** Every released export, with its entry point. `parameters` has a sample for each type argument that it must be given. */
function exportsIn(declarations, snapshot) {
  writeFiles(snapshot, Object.entries(declarations));
  const indexFiles = Object.keys(declarations).filter((file) => file.endsWith("index.d.ts"));
  const program = ts.createProgram(
    indexFiles.map((file) => join(snapshot, file)),
    { module: ts.ModuleKind.NodeNext, noLib: true, types: [] },
  );
  const checker = program.getTypeChecker();
  return indexFiles.flatMap((file) => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(join(snapshot, file)));
    return checker.getExportsOfModule(module).map((alias) => {
      const symbol = checker.getAliasedSymbol(alias);
      const isValue = (symbol.flags & ts.SymbolFlags.Value) !== 0;
      const required = symbol.declarations[0].typeParameters?.filter((parameter) => !parameter.default) ?? [];
      const isText = ({ constraint }) => constraint?.kind === ts.SyntaxKind.StringKeyword;
      const parameters = required.map((parameter) => (isText(parameter) ? '"/{id}"' : "{ a: 1 }"));
      return { entry: dirname(file), name: alias.name, isValue, parameters };
    });
  });
}

/** A program that compiles only if an export still stands in for the released one. */
function proofFor({ entry, name, isValue, parameters }) {
  const imports = `import { ${name} as Now } from "${join("lambda-interceptors", entry)}";
    import { ${name} as Then } from "./${join("then", entry, "index.js")}";`;
  if (heldByPrograms.split(" ").includes(name)) return imports;
  if (isValue) return `${imports} export const kept: typeof Then = Now;`;
  const given = parameters.length > 0 ? `<${parameters}>` : "";
  return `${imports} export const accepted = (value: Then${given}): Now${given} => value;
    export const members = (key: keyof Then${given}): keyof Now${given} => key;`;
}

/**
 * The snapshot, with today's marks for `provide` and `respond`. A release's marks are unique symbols, which match nothing else.
 * The conditional type that its `provide` returns cannot be compared either, so the released programs hold that.
 */
function comparable(declarations) {
  const today = 'import("lambda-interceptors")';
  return Object.entries(declarations).map(([file, code]) => [
    join("then", file),
    code
      .replace(
        /^export type (Provided|MaybeProvided|Responded)<(\w+)> = (?:[^{;]*|[^;]*\{.*?^\});/gms,
        `export type $1<$2> = ${today}.$1<$2>;`,
      )
      .replace(
        /^export interface TransactionResult<(\w+)> \{.*?^\}/ms,
        `export type TransactionResult<$1> = ${today}.TransactionResult<$1>;`,
      )
      // It once required `set`, which broke the stand-ins of the release before.
      .replace("set(fields: object): void;", "set?: any;")
      .replace(/readonly provide: .*Expected.*;/, `readonly provide: ${today}.Invocation["provide"];`),
  ]);
}

const snapshotFolder = (file) => join(root, ".build/snapshots", file);
const indexFilesIn = (file) =>
  readdirSync(snapshotFolder(file), { recursive: true }).filter((name) => name.endsWith("index.d.ts"));

const folder = join(root, ".build/released");

/** A snapshot's contents, its exports, and a program for each export. */
function releaseIn(file) {
  const { declarations, programs } = JSON.parse(readFileSync(join(root, "test/released", file), "utf8"));
  const released = exportsIn(declarations, snapshotFolder(file));
  const proofs = released.map((each) => [
    `${each.entry.replace(/\W/g, "-")}-${each.name}-${each.isValue}.ts`,
    proofFor(each),
  ]);
  return { declarations, programs, released, proofs };
}

test("each release has a snapshot", () => {
  expect(snapshots).toEqual(expect.arrayContaining(["aecedab.json", "68ad7d3.json", "0d7e290.json", "8c08727.json"]));
});

test("the search for required members finds the two that one release added", () => {
  const [before, after] = ["68ad7d3.json", "0d7e290.json"];
  expect(newRequiredMembers(snapshotFolder(before), snapshotFolder(after), indexFilesIn(before))).toEqual([
    "Router.streamingHandler",
    "ScopedLog.set",
  ]);
});

describe.each(snapshots)("the release in %s", (file) => {
  const { declarations, programs, released, proofs } = releaseIn(file);

  test("every value is still exported", async () => {
    const values = released.filter(({ isValue }) => isValue);
    const inFirstRelease = 44;
    expect(values.length).toBeGreaterThanOrEqual(inFirstRelease);
    for (const { entry, name } of values) {
      const { [name]: value } = await import(join("lambda-interceptors", entry));
      expect([name, typeof value]).toEqual([name, ["lazyBuiltins", "log"].includes(name) ? "object" : "function"]);
    }
  });

  test.each(compilers)("on %s, no declaration has gone or narrowed", async (compiler) => {
    const compiled = await compile(compiler, folder, [...comparable(declarations), ...proofs]);
    expect(compiled).toMatchObject({ code: 0, stdout: "" });
  });

  test("no type that can be reached from an export has a new required member", () => {
    // These two came with the second release. They cannot be optional, since all of a route's inference goes through them.
    const known = file === "aecedab.json" ? ["Router.group", "Router.route"] : [];
    expect(newRequiredMembers(snapshotFolder(file), join(root, "dist/esm"), indexFilesIn(file))).toEqual(known);
  });

  test.each(compilers)("on %s, its programs compile", async (compiler) => {
    expect(await compile(compiler, folder, Object.entries(programs))).toMatchObject({ code: 0, stdout: "" });
  });
});

test("the comparison notices an option that has gone", async () => {
  const { declarations, proofs } = releaseIn("8c08727.json");
  const withMore = comparable(declarations).map(([name, code]) => [
    name,
    code.replace("interface CorsOptions {", "$& preflightStatus?: number;"),
  ]);
  const { stdout } = await compile(compilers[0], folder, [...withMore, ...proofs]);
  expect(stdout).toContain(relative(root, join(folder, "http-CorsOptions-false.ts")));
});
