// Walks every type that can be reached from an entry point, as far as it is declared in this library.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript-5";
import { writeFiles } from "./support/compile.js";
import { root } from "./support/process.js";

/** Where a reachable declaration has `any`, written or inferred, or is marked by a unique symbol. */
function faultsIn(folder) {
  const entries = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith("index.d.ts"));
  const program = ts.createProgram(
    entries.map((file) => join(folder, file)),
    { module: ts.ModuleKind.NodeNext, strict: true, types: ["node"] },
  );
  const checker = program.getTypeChecker();
  const declarationsOf = (symbol) =>
    (symbol?.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol)?.declarations ?? [];
  const exported = entries.flatMap((file) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(join(folder, file)))),
  );
  const reached = new Set(exported.flatMap(declarationsOf));
  const faults = new Set();
  function visit(node) {
    const isUnresolved = ts.isTypeReferenceNode(node) && checker.getTypeFromTypeNode(node).flags & ts.TypeFlags.Any;
    const isUnique = ts.isTypeOperatorNode(node) && node.operator === ts.SyntaxKind.UniqueKeyword;
    if (node.kind === ts.SyntaxKind.AnyKeyword || isUnresolved || isUnique || ts.isPrivateIdentifier(node)) {
      faults.add(`${node.getSourceFile().fileName.slice(folder.length + 1)}: ${node.parent.getText()}`);
    }
    if (ts.isIdentifier(node))
      for (const found of declarationsOf(checker.getSymbolAtLocation(node))) reached.add(found);
    ts.forEachChild(node, visit);
  }
  for (const node of reached) if (node.getSourceFile().fileName.startsWith(folder)) visit(node);
  return [...faults];
}

test("no public type has an any, or a mark that two copies of the library would not share", () => {
  // Only Serverless makes one of these.
  expect(faultsIn(join(root, "dist/esm"))).toEqual(["serverless/plugin.d.ts: #private;"]);
});

test("that search finds each of them, however deep", () => {
  const folder = join(root, ".build/faulty-types");
  const hidden =
    "declare const mark: unique symbol; type Loose = any; export interface Deep { [mark]: 1; list: Loose[] }";
  writeFiles(folder, [
    ["index.d.ts", 'export declare function get(): import("./hidden.js").Deep;'],
    ["hidden.d.ts", hidden],
  ]);
  expect(faultsIn(folder)).toEqual(
    expect.arrayContaining([expect.stringContaining("unique symbol"), expect.stringContaining("= any")]),
  );
});
