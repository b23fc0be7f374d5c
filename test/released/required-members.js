// Finds members that a release did not require and today's types do. Each would break a stand-in that a user has built by hand.
import { join } from "node:path";
import ts from "typescript-5";

/** Compares two folders of declarations, through everything that can be reached from the exports of `indexFiles`. */
export function newRequiredMembers(thenFolder, nowFolder, indexFiles) {
  const roots = [thenFolder, nowFolder].flatMap((folder) => indexFiles.map((file) => join(folder, file)));
  const program = ts.createProgram(roots, {
    module: ts.ModuleKind.NodeNext,
    strict: true,
    target: ts.ScriptTarget.ES2022,
  });
  const checker = program.getTypeChecker();
  const found = new Set();
  const compared = new Set();

  const isOurs = (symbol) => symbol.declarations?.some((each) => each.getSourceFile().fileName.startsWith(nowFolder));
  // A mark is for the compiler only, and is on a value that only the library makes. Earlier releases named theirs by symbols.
  const isMark = ({ name }) => name.startsWith("~") || name.startsWith("__@");
  const isRequired = (member) => member !== undefined && !(member.flags & ts.SymbolFlags.Optional);
  const argumentsOf = (type) =>
    type.aliasTypeArguments ?? (type.target && type.node !== null ? type.typeArguments : []) ?? [];
  const eachPair = (olds, news, use) =>
    olds.length === news.length && olds.forEach((old, index) => void use(old, news[index]));
  const compareSymbols = (old, current) => compare(checker.getTypeOfSymbol(old), checker.getTypeOfSymbol(current));

  function compareMember(old, member) {
    const [declaration] = member.declarations;
    if (isRequired(member) && !isRequired(old))
      found.add(`${declaration.parent.name?.text ?? "an object"}.${member.name}`);
    // Once for each declaration, since a generic type can have instances without end.
    if (!old || compared.has(declaration)) return;
    compared.add(declaration);
    compareSymbols(old, member);
  }

  function compareSignatures(old, current) {
    if (compared.has(current.declaration) && ts.isFunctionTypeNode(current.declaration)) return;
    compared.add(current.declaration);
    eachPair(old.parameters, current.parameters, compareSymbols);
    compare(old.getReturnType(), current.getReturnType());
  }

  function compare(given, today) {
    // A NoInfer<T> has its T as the base type.
    const [old, current] = [given, today].map((type) => checker.getNonNullableType(type.baseType ?? type));
    if (old === current || compared.has(current)) return;
    compared.add(current);
    eachPair(argumentsOf(old), argumentsOf(current), compare);
    // Nobody can build a class with private members by hand, nor its constructor.
    if (current.getProperties().some(({ name }) => name === "#private")) return;
    if (current.getConstructSignatures().length > 0) return;
    if (old.isUnion() && current.isUnion()) return eachPair(old.types, current.types, compare);
    for (const member of current.getProperties()) {
      if (isOurs(member) && !isMark(member)) compareMember(old.getProperty(member.name), member);
    }
    eachPair(old.getCallSignatures(), current.getCallSignatures(), compareSignatures);
  }

  function exportsOf(folder, file) {
    const module = checker.getSymbolAtLocation(program.getSourceFile(join(folder, file)));
    return new Map(checker.getExportsOfModule(module).map((alias) => [alias.name, checker.getAliasedSymbol(alias)]));
  }

  for (const file of indexFiles) {
    const today = exportsOf(nowFolder, file);
    for (const [name, old] of exportsOf(thenFolder, file)) {
      if (old.flags & ts.SymbolFlags.Type)
        compare(checker.getDeclaredTypeOfSymbol(old), checker.getDeclaredTypeOfSymbol(today.get(name)));
      if (old.flags & ts.SymbolFlags.Value) compareSymbols(old, today.get(name));
    }
  }
  return [...found].sort();
}
