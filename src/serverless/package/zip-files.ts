// The files that go into a zip beside the bundle: those that `package.patterns` names, and the shipped packages.
import { realpathSync } from "node:fs";
import { join, relative } from "node:path";
import type { Serverless } from "../framework.js";
import type { NodeFunction } from "../node-function.js";
import { globOf, keptBy } from "./glob.js";
import { findPackage, packageAt, packageOfFile } from "./installed.js";
import { placeIn } from "./layout.js";
import { copiedFilesOf, shippedFilesOf } from "./package-files.js";
import type { Plan } from "./plan.js";
import { remembered } from "./remembered.js";

/** Serverless's own plugin for `package`. */
interface PatternResolver {
  resolveFilePathsFromPatterns(patterns: { include: string[]; exclude: string[] }): Promise<string[]>;
}

/** Where a file that is named from the service's folder goes in the zip, which has nothing above its root. */
export const pathInZip = (file: string): string => file.replaceAll("\\", "/").replace(/^(\.\.?\/)+/, "");

/** Where a file lies in a function's zip: in its package's folder, or else as it lies in the service. */
export function placeInZip(file: string, { code, shipped, copies }: Plan): string {
  const { packages } = code.survey;
  const owner = packages.ownerOf(file);
  const place = owner && (placeIn(shipped, owner) ?? placeIn(copies, owner));
  return place ? place + pathInZip(relative(owner.folder, file)) : pathInZip(relative(packages.serviceDir, file));
}

/** The folders of the packages that `names` lead to from a folder, with those of all their dependencies. */
function reachedFrom(folder: string, names: string[], reached = new Set<string>()): Set<string> {
  for (const name of names) {
    const installed = findPackage(name, folder);
    if (!installed || reached.has(installed.folder)) continue;
    reached.add(installed.folder);
    const { dependencies, optionalDependencies, peerDependencies } = installed.manifest;
    reachedFrom(
      installed.folder,
      Object.keys({ ...dependencies, ...optionalDependencies, ...peerDependencies }),
      reached,
    );
  }
  return reached;
}

/** Finds the files for the zips of one service. */
export class ZipFiles {
  readonly #serverless: Serverless;
  /** Functions often share their patterns, which are given as JSON. */
  readonly #matches = remembered((patterns: string) => this.#match(JSON.parse(patterns)));

  constructor(serverless: Serverless) {
    this.#serverless = serverless;
  }

  /** A function's patterns in the order in which Serverless applies them. `include` and `exclude` are their older form. */
  patternsOf(target: NodeFunction): string[] {
    const sections = [this.#serverless.service.package, target.section.package];
    const excluded = sections.flatMap((section) => section?.exclude ?? []).filter((glob) => !glob.startsWith("!"));
    const included = sections.flatMap((section) => [...(section?.include ?? []), ...(section?.patterns ?? [])]);
    return [...excluded.map((glob) => `!${glob}`), ...included];
  }

  /** The full paths of the files that those patterns add. */
  async matchedFor(target: NodeFunction): Promise<string[]> {
    const files = await this.#matches(JSON.stringify(this.patternsOf(target)));
    return files.map((file) => join(this.#serverless.serviceDir, file));
  }

  /** All the files on disk that go into a function's zip, by their paths there. */
  async of(target: NodeFunction, plan: Plan): Promise<Map<string, string>> {
    const files = new Map<string, string>();
    for (const file of await this.matchedFor(target))
      files.set(pathInZip(relative(this.#serverless.serviceDir, file)), file);

    // A pattern such as !node_modules/** is about what is not bundled, and must not take the shipped packages too.
    const isBlanket = (pattern: string) => pattern.startsWith("!") && globOf(pattern)("node_modules/any/index.js");
    const isKept = keptBy(
      this.patternsOf(target).filter((pattern) => !isBlanket(pattern)),
      true,
    );
    for (const [place, installed] of [...plan.shipped, ...plan.copies]) {
      for (const file of plan.shipped.has(place) ? shippedFilesOf(installed) : copiedFilesOf(installed)) {
        if (isKept(place + file)) files.set(place + file, join(installed.folder, file));
      }
    }
    return files;
  }

  async #match(include: string[]): Promise<string[]> {
    if (include.every((pattern) => pattern.startsWith("!"))) return [];
    const { pluginManager, service } = this.#serverless;
    const resolver = pluginManager.plugins.find(
      (plugin) => "resolveFilePathsFromPatterns" in plugin,
    ) as PatternResolver;
    const files = await resolver
      .resolveFilePathsFromPatterns({ include, exclude: ["**"] })
      .catch((error) => (error?.code === "NO_MATCHED_FILES" ? [] : Promise.reject(error)));
    return service.package.excludeDevDependencies === false ? files : this.#withoutDevDependencies(files, include);
  }

  /** Leaves out the packages that only devDependencies lead to, unless a pattern names one outright. */
  #withoutDevDependencies(files: string[], patterns: readonly string[]): string[] {
    const { serviceDir } = this.#serverless;
    if (!files.some((file) => file.includes("node_modules/"))) return files;
    const { dependencies, optionalDependencies, devDependencies } = packageAt("", serviceDir).manifest;
    const needed = reachedFrom(serviceDir, Object.keys({ ...dependencies, ...optionalDependencies }));
    const forDevelopment = reachedFrom(serviceDir, Object.keys({ ...devDependencies }));
    return files.filter((file) => {
      const owner = packageOfFile(join(serviceDir, file));
      if (!owner || patterns.some((pattern) => pattern.includes(`node_modules/${owner.name}/`))) return true;
      const folder = realpathSync(owner.folder);
      return needed.has(folder) || !forDevelopment.has(folder);
    });
  }
}
