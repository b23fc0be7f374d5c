// Reads what a script does that esbuild cannot follow. esbuild first strips its types and marks Node's own variables, so
// that neither a comment nor a variable of the same name is taken for one of them.
import { extname } from "node:path";
import type { Loader } from "esbuild";
import { isBuiltin } from "../../esbuild/lazy-builtins.js";
import { type AnyNode, parseScript } from "./third-party.js";

type Esbuild = typeof import("esbuild");
type Call = Extract<AnyNode, { type: "CallExpression" | "NewExpression" }>;

/** A `require`, an `import` or an `import()`. */
export interface Load {
  /** None if it is computed. */
  path: string | undefined;
  /** Whether it is in a `try` whose `catch` goes on. */
  isGuarded: boolean;
  /** Whether what it gives is called at once, as the finders of binaries are. */
  isCalled: boolean;
}

/** What one script does. */
export class ScriptFacts {
  readonly loads: Load[] = [];
  /** Its strings, but for the names of members and the paths that esbuild follows. */
  readonly strings = new Set<string>();
  /** How its computed loads start, as `pino-` does in `require("pino-" + name)`. */
  readonly prefixes: string[] = [];
  readonly caseLabels = new Set<string>();
  /** The paths that it spells out from its own folder. */
  readonly pathsBeside: string[] = [];
  /** Whether it loads, or looks for, a module in a way that esbuild does not follow. */
  loadsByName = false;
  hidesLoadInEval = false;
  asksForItsPlace = false;
  /** Whether it has a `throw` outside any function, as a loader has that found no binary. */
  throwsAsItLoads = false;
  hasDecorators = false;
}

/** Matches the names of the files that have code. */
export const scripts = /\.[cm]?[jt]sx?$/;

/** esbuild's own choice of a loader for a script. */
export const loaderOf = (file: string): Loader => extname(file).replace(/^\.[cm]?/, "") as Loader;

const markers = { require: "__nodeRequire", folder: "__nodeFolder", file: "__nodeFile" };
const define = {
  require: markers.require,
  __dirname: markers.folder,
  "import.meta.dirname": markers.folder,
  __filename: markers.file,
  "import.meta.filename": markers.file,
  "import.meta.url": markers.file,
};

function textOf(node: AnyNode | null | undefined): string | undefined {
  if (node?.type === "Literal") return typeof node.value === "string" ? node.value : undefined;
  const isPlainTemplate = node?.type === "TemplateLiteral" && node.expressions.length === 0;
  return isPlainTemplate ? (node.quasis[0]?.value.cooked ?? undefined) : undefined;
}

/** The text with which a computed string starts. */
function startOf(node: AnyNode | undefined): string | undefined {
  if (node?.type === "TemplateLiteral") return node.quasis[0]?.value.cooked ?? undefined;
  return node?.type === "BinaryExpression" ? startOf(node.left) : textOf(node);
}

/** The last name in `a`, `x.a` or `(0, x.a)`. */
function nameOf(node: AnyNode | undefined): string | undefined {
  if (node?.type === "SequenceExpression") return nameOf(node.expressions.at(-1));
  if (node?.type === "MemberExpression") return node.computed ? undefined : nameOf(node.property);
  return node?.type === "Identifier" ? node.name : undefined;
}

const isCall = (node: AnyNode | null | undefined): node is Call =>
  node?.type === "CallExpression" || node?.type === "NewExpression";

const makesRequire = (node: AnyNode | null | undefined) =>
  isCall(node) && /createRequire/.test(`${nameOf(node.callee)}`);

/** An ES module often declares a `__dirname` of its own, to which esbuild adds a number. */
const isFolder = (node: AnyNode | undefined) => /^(__nodeFolder|__dirname\d*)$/.test(`${nameOf(node)}`);

function childrenOf(node: AnyNode): AnyNode[] {
  const children: AnyNode[] = [];
  for (const value of Object.values(node)) {
    for (const child of Array.isArray(value) ? value : [value]) if (child?.type) children.push(child);
  }
  return children;
}

/** Where a node stands. */
interface Position {
  node: AnyNode;
  parent: Position | undefined;
  isGuarded: boolean;
  isInFunction: boolean;
}

/** Every node of a script, each after its parent. It keeps its own list, since generated code can nest very deep. */
function positionsIn(program: AnyNode): Position[] {
  const positions: Position[] = [{ node: program, parent: undefined, isGuarded: false, isInFunction: false }];
  for (const parent of positions) {
    const { node } = parent;
    const isInFunction = parent.isInFunction || node.type.includes("Function");
    const catches =
      node.type === "TryStatement" && node.handler?.body.body.every(({ type }) => type !== "ThrowStatement");
    for (const child of childrenOf(node)) {
      const isGuarded = parent.isGuarded || (catches === true && child === node.block);
      positions.push({ node: child, parent, isGuarded, isInFunction });
    }
  }
  return positions;
}

/** The call of which a node is the callee. */
function callOf({ node, parent }: Position): (Position & { node: Call }) | undefined {
  return parent && isCall(parent.node) && parent.node.callee === node ? { ...parent, node: parent.node } : undefined;
}

function noteLoad(facts: ScriptFacts, at: Position, argument: AnyNode | undefined, isFollowed: boolean): void {
  const path = textOf(argument);
  facts.loads.push({ path, isGuarded: at.isGuarded, isCalled: callOf(at) !== undefined });
  if (path !== undefined && (isFollowed || isBuiltin(path))) return;
  facts.loadsByName = true;
  const start = path === undefined && startOf(argument);
  if (start) facts.prefixes.push(start);
}

/** Takes note of one use of a `require`. esbuild follows only Node's own, and not one from `createRequire`. */
function noteRequire(facts: ScriptFacts, at: Position, isNodes: boolean): void {
  const call = callOf(at);
  const user = at.parent?.node;
  if (call) noteLoad(facts, call, call.node.arguments[0], isNodes);
  else if (user?.type === "MemberExpression")
    facts.loadsByName ||= /^(resolve|call|apply|bind)$/.test(`${nameOf(user)}`);
  else if (user?.type === "VariableDeclarator") facts.loadsByName ||= isNodes && user.init === at.node;
  else if (user?.type === "AssignmentExpression") facts.loadsByName ||= isNodes && user.right === at.node;
  else facts.loadsByName ||= user?.type !== "UnaryExpression" && user?.type !== "BinaryExpression";
}

function noteCall(facts: ScriptFacts, at: Position, { callee, arguments: given }: Call): void {
  const name = nameOf(callee);
  const [first, second] = given;
  const spellsLoad = given.some((argument) =>
    /\b(require|import|__dirname|__filename)\b/.test(startOf(argument) ?? ""),
  );
  if (name === "eval" && (spellsLoad || callOf(at))) facts.hidesLoadInEval = true;
  if ((name === "eval" || name === "Function") && (spellsLoad || (name === "eval" && callOf(at))))
    facts.loadsByName = true;
  // As in `module.require(name)` and `import.meta.resolve(name)`.
  if (callee.type === "MemberExpression") {
    if (name === "require" && textOf(first) === undefined) facts.loadsByName = true;
    if (name === "resolve" && callee.object.type === "MetaProperty") facts.loadsByName = true;
  }

  if (name === "URL" && nameOf(second) === markers.file) facts.pathsBeside.push(textOf(first) ?? "");
  if ((name === "join" || name === "resolve") && isFolder(first)) {
    const parts = given.slice(1).map(textOf);
    const computedAt = parts.indexOf(undefined);
    facts.pathsBeside.push((computedAt < 0 ? parts : parts.slice(0, computedAt)).join("/"));
  }
}

function noteString(facts: ScriptFacts, { node, parent }: Position, text: string): void {
  const user = parent?.node;
  const isFollowed = (user && "source" in user) || (isCall(user) && nameOf(user.callee) === markers.require);
  if (isFollowed || (user?.type === "Property" && user.key === node)) return;
  if (user?.type === "SwitchCase") facts.caseLabels.add(text);
  if (user?.type === "BinaryExpression" && isFolder(user.left)) facts.pathsBeside.push(text);
  facts.strings.add(text);
}

function factsIn(program: AnyNode): ScriptFacts {
  const facts = new ScriptFacts();
  const positions = positionsIn(program);
  const madeRequires = new Set<string | undefined>();
  for (const { node } of positions) {
    if (node.type === "VariableDeclarator" && makesRequire(node.init)) madeRequires.add(nameOf(node.id) ?? "");
  }

  for (const at of positions) {
    const { node, parent } = at;
    const text = textOf(node);
    if (text !== undefined) noteString(facts, at, text);
    if (isCall(node)) noteCall(facts, at, node);
    if ("source" in node && node.source) noteLoad(facts, at, node.source, true);
    if (makesRequire(node)) noteRequire(facts, at, parent?.node.type === "AssignmentExpression");
    if (node.type === "ThrowStatement" && !at.isInFunction && !at.isGuarded) facts.throwsAsItLoads = true;
    if (node.type === "TemplateLiteral" && text === undefined) {
      if (isFolder(node.expressions[0])) facts.pathsBeside.push(node.quasis[1]?.value.cooked ?? "");
      else facts.strings.add(startOf(node) ?? "");
    }
    if (node.type !== "Identifier") continue;
    if (node.name === markers.require || madeRequires.has(node.name))
      noteRequire(facts, at, node.name === markers.require);
    // For `createRequire`, the bundle's own place is the better one, since the shipped packages are found from there.
    const isPlace = node.name === markers.folder || node.name === markers.file;
    if (isPlace && !makesRequire(parent?.node) && parent?.node.type !== "UnaryExpression") facts.asksForItsPlace = true;
    if (node.name === "__decorateClass") facts.hasDecorators = true;
  }
  return facts;
}

/** Reads a script, or a JSON file. One that cannot be parsed has no facts, and the build reports it. */
export async function readFacts(esbuild: Esbuild, file: string, text: string): Promise<ScriptFacts> {
  try {
    const tsconfigRaw = { compilerOptions: { experimentalDecorators: true } };
    const { code } = await esbuild.transform(text, { define, tsconfigRaw, loader: loaderOf(file), logLevel: "silent" });
    const lenient = {
      allowImportExportEverywhere: true,
      allowReturnOutsideFunction: true,
      allowAwaitOutsideFunction: true,
    };
    return factsIn(parseScript(code, { ecmaVersion: "latest", ...lenient }));
  } catch {
    return new ScriptFacts();
  }
}
