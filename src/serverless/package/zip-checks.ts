// What a function's zip lacks, or has too much of.
import { statSync } from "node:fs";
import { relative } from "node:path";
import { isBuiltin } from "../../esbuild/lazy-builtins.js";
import { SetupError } from "../framework.js";
import type { Bundle } from "./bundles.js";
import { packageNameIn, packageOfFile } from "./installed.js";
import { isAtOrIn } from "./named-files.js";
import { preloadsIn } from "./node-options.js";
import type { Planned } from "./planner.js";

/** The bytes in a megabyte, as Lambda counts its limits. */
export const megabyte = 2 ** 20;
const maxUnzippedMegabytes = 250;

/** Warnings about the files that a function names and that its zip lacks. None is shipped unasked, since it may be a secret. */
export function missingFileWarnings(
  { plan }: Planned,
  inZip: readonly string[],
  patterns: readonly string[],
): string[] {
  const warnings: string[] = [];
  for (const [named, namer] of plan.namedFiles) {
    const path = relative(plan.code.survey.packages.serviceDir, named).replaceAll("\\", "/");
    const pattern = statSync(named).isDirectory() ? `${path}/**` : path;
    if (inZip.some((file) => isAtOrIn(file, named)) || patterns.includes(`!${pattern}`)) continue;
    warnings.push(
      `${namer} names ${path}, which is not in the zip. Add "${pattern}" to package.patterns, or "!${pattern}" if the function does without it.`,
    );
  }
  return warnings;
}

/** Warnings about the packages in NODE_OPTIONS that neither the zip nor a layer can have. */
export function missingPreloadWarnings({ entry: { target }, plan }: Planned): string[] {
  const paths = target.hasLayers ? [] : preloadsIn(target.environment.NODE_OPTIONS);
  const names = paths.filter((path) => /^[\w@][^:]*$/.test(path) && !isBuiltin(path)).map(packageNameIn);
  return names
    .filter((name) => !plan.shipped.has(`node_modules/${name}/`) && !plan.code.survey.packages.isProvided(name))
    .map(
      (name) =>
        `NODE_OPTIONS loads ${name}, which is not in the zip, so Node cannot start. Run npm install ${name}, or add a layer that has it.`,
    );
}

/** Refuses a function that Lambda would. `copies` has the files on disk, by their paths in the zip. */
export function refuseOversized({ entry, files }: Bundle, copies: ReadonlyMap<string, string>): void {
  const parts = new Map([["its bundle", files.reduce((sum, { contents }) => sum + contents.length, 0)]]);
  for (const [path, file] of copies) {
    const part = packageOfFile(`/${path}`)?.name ?? "package.patterns";
    parts.set(part, (parts.get(part) ?? 0) + statSync(file).size);
  }
  const bytes = [...parts.values()].reduce((sum, size) => sum + size);
  if (bytes <= maxUnzippedMegabytes * megabyte) return;
  const shown = (size: number) => `${Math.ceil(size / megabyte)} MB`;
  const largest = [...parts].sort(([, one], [, other]) => other - one).slice(0, 3);
  throw new SetupError(
    `Function ${entry.target.name} unzips to ${shown(bytes)}, and Lambda takes ${maxUnzippedMegabytes} MB. Its largest parts are ${largest.map(([part, size]) => `${part} (${shown(size)})`).join(", ")}. Leave files out with a negated pattern in package.patterns, move a tool to devDependencies, or list a package in custom.interceptors.bundle`,
  );
}
