// The files of a service that are named by a literal path, in its code or in NODE_OPTIONS. No bundle has them.
import { statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { isBuiltin } from "../../esbuild/lazy-builtins.js";
import type { FunctionCode } from "./function-code.js";
import { packageNameIn } from "./installed.js";
import type { Chosen } from "./named-packages.js";
import { scripts } from "./script-facts.js";
import type { Survey } from "./survey.js";

/** Files and folders by their full paths, each with what names it. */
export type NamedFiles = Map<string, string>;

function kindAt(path: string): "file" | "folder" | undefined {
  try {
    return statSync(path).isDirectory() ? "folder" : "file";
  } catch {
    // Most strings are no path, and some are too long to be one.
    return undefined;
  }
}

/** Whether a file is this one, or lies in this folder. */
export const isAtOrIn = (file: string, path: string): boolean => file === path || file.startsWith(path + sep);

/** The files that a function's own code names, and those among `preloaded`, which NODE_OPTIONS has. */
export async function namedFiles(
  { survey, ownFiles }: FunctionCode,
  preloaded: readonly string[],
): Promise<NamedFiles> {
  const { serviceDir } = survey.packages;
  const named: NamedFiles = new Map();
  for (const path of preloaded) {
    const file = resolve(serviceDir, path.replace(/^(file:\/\/)?\/var\/task\//, "./"));
    if (isAtOrIn(file, serviceDir) && kindAt(file) === "file") named.set(file, "NODE_OPTIONS");
  }
  for (const file of ownFiles.filter((own) => scripts.test(own))) {
    const { strings, prefixes, pathsBeside, loadsByName } = await survey.factsOf(file);
    const paths = pathsBeside.filter(Boolean).map((path) => resolve(join(dirname(file), path)));
    for (const text of strings) {
      if (isAbsolute(text) || prefixes.includes(text) || !/^[^\n]{0,200}\w[./]\w|^\.\/?\w/.test(text)) continue;
      const isRelative = text.startsWith("./");
      // A bare word may be a folder's name by chance, so only a path with ./ counts for one.
      for (const path of [resolve(serviceDir, text), ...(isRelative ? [resolve(dirname(file), text)] : [])]) {
        if (isRelative || kindAt(path) === "file") paths.push(path);
      }
      if (isRelative && loadsByName) paths.push(resolvedFrom(file, text) ?? file);
    }
    for (const path of paths) {
      const isAround = isAtOrIn(file, path) || isAtOrIn(serviceDir, path);
      const isInstalled = path.split(sep).includes("node_modules");
      const isImported = survey.edgesOf(file).some(({ to }) => to === path);
      if (isAround || isInstalled || isImported || !kindAt(path)) continue;
      named.set(path, relative(serviceDir, file).replaceAll("\\", "/"));
    }
  }
  return named;
}

/** The packages that the named scripts import. Node runs those from the zip as they are, in a worker or before the handler. */
export async function packagesOfScripts(
  named: NamedFiles,
  inZip: readonly string[],
  survey: Survey,
): Promise<Chosen[]> {
  const { packages } = survey;
  const chosen: Chosen[] = [];
  const running = new Set(inZip.filter((file) => [...named.keys()].some((path) => isAtOrIn(file, path))));
  for (const file of running) {
    if (!/\.[cm]?js$/.test(file)) continue;
    for (const { path } of (await survey.factsOf(file)).loads) {
      if (path === undefined || isBuiltin(path)) continue;
      const name = packageNameIn(path);
      const installed =
        /^[./]/.test(path) || packages.isProvided(name) ? undefined : packages.find(name, dirname(file));
      if (installed) chosen.push({ installed, reason: `${relative(packages.serviceDir, file)} imports it` });
      const other = path.startsWith(".") && resolvedFrom(file, path);
      if (!other) continue;
      running.add(other);
      named.set(other, relative(packages.serviceDir, file));
    }
  }
  return chosen;
}

/** The file that `require` would load, if there is one. */
export function resolvedFrom(file: string, path: string): string | undefined {
  try {
    return createRequire(file).resolve(path);
  } catch {
    return undefined;
  }
}
