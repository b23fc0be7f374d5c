// What becomes of a function that ships a native package with no binary for Lambda.
import { join } from "node:path";
import { SetupError } from "../framework.js";
import type { NodeFunction } from "../node-function.js";
import { settingWith } from "../settings.js";
import { type Installed, packageNameIn } from "./installed.js";
import { resolvedFrom } from "./named-files.js";
import { hasBinaryFor, missingBinary, suitsLambda } from "./native-modules.js";
import type { Plan } from "./plan.js";
import type { Edge, Survey } from "./survey.js";

const requiredBy = ({ manifest }: Installed): string[] =>
  Object.keys(manifest.dependencies ?? {}).filter((name) => !manifest.optionalDependencies?.[name]);

/** Whether the importer is ready for an import to fail: it has it in a `try`, or its manifest calls it optional. */
async function isOptional({ from, specifier }: Edge, survey: Survey): Promise<boolean> {
  const { manifest } = survey.packages.ownerOf(from) ?? {};
  const name = packageNameIn(specifier);
  if (manifest?.optionalDependencies?.[name] || manifest?.peerDependenciesMeta?.[name]?.optional) return true;
  const loads = (await survey.factsOf(from)).loads.filter(({ path }) => path === specifier);
  return loads.length > 0 && loads.every(({ isGuarded }) => isGuarded);
}

/** The files of a package by which the function enters it, and cannot do without it. */
async function neededEntrances(installed: Installed, { code, chosen }: Plan): Promise<string[]> {
  const { survey } = code;
  const { packages } = survey;
  if (!code.reached.has(installed.folder)) {
    // It was not surveyed, since it ships by its name or for one that does. So the manifests have to tell.
    const needed = new Map(
      chosen
        .filter((each) => !code.reached.has(each.installed.folder))
        .map((each) => [each.installed.id, each.installed]),
    );
    for (const dependent of needed.values()) {
      for (const other of requiredBy(dependent).flatMap((name) => packages.find(name, dependent.folder) ?? []))
        needed.set(other.id, other);
    }
    const manifest = join(installed.folder, "package.json");
    return needed.has(installed.id) ? [resolvedFrom(manifest, "./") ?? manifest] : [];
  }

  const entrances: string[] = [];
  const needed = new Set([code.entry]);
  for (const file of needed) {
    for (const edge of survey.edgesOf(file)) {
      if (!edge.to || needed.has(edge.to)) continue;
      const owner = packages.ownerOf(edge.to);
      if (owner !== packages.ownerOf(file) && (await isOptional(edge, survey))) continue;
      if (owner?.id === installed.id) entrances.push(edge.to);
      else needed.add(edge.to);
    }
  }
  return entrances;
}

/** Whether a package looks for its binary only inside a `try`, and then goes on without one. */
async function fallsBack(installed: Installed, entrances: string[], survey: Survey): Promise<boolean> {
  let hasGuardedLoad = false;
  const unguarded = new Set(entrances);
  for (const file of unguarded) {
    const { loads, throwsAsItLoads } = await survey.factsOf(file);
    if (throwsAsItLoads && loads.some(({ isGuarded }) => isGuarded)) return false;
    for (const { path, isGuarded, isCalled } of loads) {
      hasGuardedLoad ||= isGuarded;
      if (isGuarded) continue;
      const isOwn = path?.startsWith(".");
      if (path === undefined || path.endsWith(".node") || (isCalled && !isOwn)) return false;
      const next = isOwn && resolvedFrom(file, path);
      if (next && survey.packages.ownerOf(next)?.id === installed.id) unguarded.add(next);
    }
  }
  return hasGuardedLoad;
}

/** Refuses a function that needs a binary which is not there. It gives a warning for each that it may do without. */
export async function checkBinaries(target: NodeFunction, plan: Plan): Promise<string[]> {
  const { survey, reached } = plan.code;
  const warnings: string[] = [];
  for (const installed of plan.shipped.values()) {
    const canRun = survey.packages.isNative(installed)
      ? hasBinaryFor(installed, target)
      : suitsLambda(installed, target);
    if (canRun) continue;
    const entrances = await neededEntrances(installed, plan);
    if (entrances.length > 0 && !(await fallsBack(installed, entrances, survey))) {
      const leftOut = settingWith("esbuild.external", [installed.name]);
      throw new SetupError(
        `Function ${target.name} ${missingBinary(installed, target)}. If a layer provides it, add it to ${leftOut}. If it works with no binary, add it to ${settingWith("bundle", [installed.name])}`,
      );
    }
    if (entrances.length > 0 || reached.has(installed.folder)) {
      warnings.push(
        `${installed.name} may fall back on JavaScript, so it is shipped as it is. A function ${missingBinary(installed, target)}.`,
      );
    }
  }
  return warnings;
}
