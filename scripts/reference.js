// Writes docs/reference.md from the doc comments in the built declarations. With --print, it prints it instead.
import { readFileSync, writeFileSync } from "node:fs";
import { posix } from "node:path";
import ts from "typescript-5";

/** A longer signature is mostly machinery for inference, and its parameters' names say more. */
const maxSignatureLength = 140;

const { name: packageName, exports } = JSON.parse(readFileSync("package.json", "utf8"));
const entries = Object.keys(exports).filter((entry) => entry !== "./package.json");
const fileOf = (entry) => posix.join("dist/esm", entry, "index.d.ts");
const program = ts.createProgram(entries.map(fileOf), {
  module: ts.ModuleKind.NodeNext,
  strict: true,
  types: ["node"],
});
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

const oneLine = (text) => text.replace(/\s+/g, " ").trim();
const asCode = (text) => (text.includes("`") ? `\`\` ${text} \`\`` : `\`${text}\``);
const printed = (node) => oneLine(printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()));
const commentOf = (symbol) => ts.displayPartsToString(symbol.getDocumentationComment(checker));
const isOurs = (declaration) => !declaration.getSourceFile().fileName.includes("/node_modules/");

/** A declaration in one line: whole if it is short, and otherwise only what a caller writes. */
function signatureOf(name, declaration) {
  const whole = printed(declaration)
    .replace(/^(export )?(declare )?(function |readonly )?/, "")
    .replace(/( \| undefined)?;$/, "");
  if (whole.length <= maxSignatureLength) return whole;
  if (!declaration.parameters) return declaration.questionToken ? `${name}?` : name;
  const parameters = declaration.parameters.map((each) => {
    const written = ts.isIdentifier(each.name) ? each.name.text : "options";
    return `${each.dotDotDotToken ? "..." : ""}${written}${each.questionToken ? "?" : ""}`;
  });
  return `${name}(${parameters.join(", ")})`;
}

/** A list item for each public member. Those that start with ~ are for the compiler only. */
function membersOf(symbol) {
  const items = [];
  for (const member of checker.getDeclaredTypeOfSymbol(symbol).getProperties()) {
    const [declaration] = member.declarations ?? [];
    if (!declaration || !isOurs(declaration) || /^(~|#|__)/.test(member.name)) continue;
    const comment = oneLine(commentOf(member));
    items.push(`- ${asCode(signatureOf(member.name, declaration))}${comment && `: ${comment}`}`);
  }
  return items.join("\n");
}

function sectionFor(exported) {
  const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
  const comment = commentOf(symbol);
  if (!comment) throw new Error(`${exported.name} is exported without a doc comment`);
  const hasMembers = symbol.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.Class);
  const signatures = new Set(hasMembers ? [] : symbol.declarations.map((each) => signatureOf(symbol.name, each)));
  signatures.delete(symbol.name);
  const examples = symbol.getJsDocTags(checker).filter(({ name }) => name === "example");
  return [
    `### \`${exported.name}\``,
    ...Array.from(signatures, asCode),
    comment,
    hasMembers ? membersOf(symbol) : "",
    ...examples.map(({ text }) => `\`\`\`text\n${ts.displayPartsToString(text)}\n\`\`\``),
  ];
}

const blocks = [
  "# API reference",
  "Every export, by entry point. `npm run reference` writes this page from the doc comments, so edit those and not the page. A long\nsignature is cut to the names of its parameters, and the examples are fragments. [The manual](README.md) has whole programs.",
];
for (const entry of entries) {
  const module = checker.getSymbolAtLocation(program.getSourceFile(fileOf(entry)));
  const exported = checker.getExportsOfModule(module).sort((a, b) => a.name.localeCompare(b.name, "en"));
  blocks.push(`## \`${posix.join(packageName, entry)}\``, ...exported.flatMap(sectionFor));
}
const page = `${blocks.filter(Boolean).join("\n\n")}\n`;

if (process.argv.includes("--print")) process.stdout.write(page);
else writeFileSync("docs/reference.md", page);
