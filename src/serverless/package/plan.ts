// Decides, for one function, what is bundled and what is shipped as it is installed.
import { dirname } from "node:path";
import { isBuiltin } from "../../esbuild/lazy-builtins.js";
import type { NodeFunction } from "../node-function.js";
import { FunctionCode, type Reached } from "./function-code.js";
import { dependenciesOf, type Installed, optionalPeersOf, packageNameIn } from "./installed.js";
import { freePlaceFor, type Layout, layOut, placeIn } from "./layout.js";
import { type NamedFiles, namedFiles, packagesOfScripts } from "./named-files.js";
import { type Chosen, namedPackages } from "./named-packages.js";
import { suitsLambda } from "./native-modules.js";
import { preloadsIn } from "./node-options.js";
import { ruleOn } from "./package-rules.js";
import type { Edge, Survey } from "./survey.js";

/** An import by which bundled code reaches a shipped package. */
export interface Crossing extends Edge {
  to: string;
  owner: Installed;
}

/** How one function is packaged. */
export interface Plan {
  code: FunctionCode;
  /** The packages that ship for their own sake. */
  chosen: Chosen[];
  /** Those, and all that they can reach. */
  shipped: Layout;
  /** The bundled packages that ask where they lie. A copy of each ships, without its dependencies. */
  copies: Layout;
  /** The files that ask, each with its package. */
  askingFiles: Map<string, Installed>;
  /** The files that go into the bundle. */
  bundled: Set<string>;
  crossings: Crossing[];
  namedFiles: NamedFiles;
}

/** What a shipped package needs beside it: what its manifest asks for, and what it was seen to import. */
function needsOf(dependent: Installed, code: FunctionCode, target: NodeFunction): Installed[] {
  const { packages } = code.survey;
  const { manifest, folder } = dependent;
  const optionalPeers = optionalPeersOf(manifest);
  const offered = code.offeredTo(dependent);
  const peers = [...Object.keys(manifest.peerDependencies ?? {}), ...optionalPeers];
  const names = new Set([
    ...dependenciesOf(manifest),
    ...peers.filter((name) => !optionalPeers.includes(name) || offered.has(name)),
  ]);
  const needs = [...names].flatMap((name) => packages.find(name, folder) ?? []);
  for (const seen of code.reached.get(folder)?.imports ?? [])
    if (!needs.some(({ id }) => id === seen.id)) needs.push(seen);

  const isRequired = (name: string) =>
    manifest.dependencies?.[name] !== undefined && !manifest.optionalDependencies?.[name];
  return needs.filter((needed) => {
    const { name } = needed;
    const isLeftOut = name.startsWith("@types/") || packages.isProvided(name) || packages.isForcedIn(name);
    return !isLeftOut && (isRequired(name) || suitsLambda(needed, target));
  });
}

/** What NODE_OPTIONS loads. A function with layers that has it only for development takes it from one of those. */
function preloadedPackages({ survey: { packages } }: FunctionCode, target: NodeFunction): Chosen[] {
  const chosen: Chosen[] = [];
  for (const name of preloadsIn(target.environment.NODE_OPTIONS)
    .filter((path) => /^[\w@]/.test(path))
    .map(packageNameIn)) {
    const installed = packages.find(name);
    const isElsewhere = packages.isProvided(name) || (target.hasLayers && packages.isForDevelopment(name));
    if (installed && !isElsewhere && !packages.isForcedIn(name))
      chosen.push({ installed, reason: "NODE_OPTIONS loads it" });
  }
  return chosen;
}

/** The listed packages that the survey did not enter, since `esbuild.external` has them too. */
function listedAndLeftOut({ survey, files }: FunctionCode): Chosen[] {
  const chosen: Chosen[] = [];
  for (const { from, specifier, to } of [...files].flatMap((file) => survey.edgesOf(file))) {
    const name = packageNameIn(specifier);
    if (to || !/^[\w@]/.test(specifier) || isBuiltin(specifier) || !survey.packages.isListed(name)) continue;
    const installed = survey.packages.find(name, dirname(from));
    if (installed) chosen.push({ installed, reason: "the settings list it" });
  }
  return chosen;
}

/** Whether a package only holds another's binary for a system that is not the function's. That other is judged by itself. */
function isForAnotherSystem(installed: Installed, { reached, survey }: FunctionCode, target: NodeFunction): boolean {
  const holdsBinaryOf = (other: Installed) =>
    other.manifest.optionalDependencies?.[installed.name] !== undefined && survey.packages.isNative(other);
  return !suitsLambda(installed, target) && [...reached.values()].some((other) => holdsBinaryOf(other.installed));
}

async function planFrom(code: FunctionCode, target: NodeFunction, inZip: readonly string[]): Promise<Plan> {
  const { survey, entry } = code;
  const { packages } = survey;
  const ruled: Chosen[] = [];
  const loaders: Reached[] = [];
  const askingFiles = new Map<string, Installed>();
  for (const reached of code.reached.values()) {
    if (isForAnotherSystem(reached.installed, code, target)) continue;
    const ruling = await ruleOn(reached, survey);
    if (ruling.reason) ruled.push({ installed: reached.installed, reason: ruling.reason });
    if (ruling.isLoader) loaders.push(reached);
    for (const file of ruling.askingFiles) askingFiles.set(file, reached.installed);
  }

  const named = await namedFiles(code, preloadsIn(target.environment.NODE_OPTIONS));
  // What is loaded by its name comes first, since it can be found only at the top of node_modules.
  const byName = [
    ...preloadedPackages(code, target),
    ...(await packagesOfScripts(named, inZip, survey)),
    ...listedAndLeftOut(code),
    ...(await namedPackages(code, loaders, Object.values(target.environment))),
  ].filter(({ installed }) => !isForAnotherSystem(installed, code, target));
  const isServices = ({ installed }: Chosen) => packages.find(installed.name)?.id === installed.id;
  const chosen = [...byName, ...ruled.filter(isServices), ...ruled.filter((each) => !isServices(each))];
  const shipped = layOut(
    chosen.map(({ installed }) => installed),
    (dependent) => needsOf(dependent, code, target),
  );

  const shippedIds = new Set([...shipped.values()].map(({ id }) => id));
  const crossings: Crossing[] = [];
  const bundled = survey.reach(entry, (edge) => {
    const owner = packages.ownerOf(edge.to);
    const isShipped = owner !== undefined && shippedIds.has(owner.id) && !packages.isExempt(owner.name);
    if (isShipped) crossings.push({ ...edge, owner });
    return !isShipped;
  });

  const copies: Layout = new Map();
  for (const [file, owner] of askingFiles) {
    if (!bundled.has(file)) askingFiles.delete(file);
    else if (!placeIn(copies, owner)) copies.set(freePlaceFor(new Map([...shipped, ...copies]), owner), owner);
  }
  return { code, chosen, shipped, copies, askingFiles, bundled, crossings, namedFiles: named };
}

/** Plans the function whose entry has this name in the survey. `inZip` has the files that `package.patterns` adds. */
export async function planFor(
  target: NodeFunction,
  survey: Survey,
  entry: string,
  inZip: readonly string[],
): Promise<Plan> {
  const first = await planFrom(new FunctionCode(survey, entry), target, inZip);
  if (first.shipped.size === 0) return first;
  // A shipped package goes without the tools that it imports for its own tests, so those must not count either.
  const folders = new Set([...first.shipped.values()].map(({ folder }) => folder));
  return planFrom(new FunctionCode(survey, entry, folders), target, inZip);
}
