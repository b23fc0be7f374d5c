// The files that go into a zip beside the bundle: those that `package.patterns` names, and the external packages.
import { realpathSync } from "node:fs";
import { basename, join, posix } from "node:path";
import type { PackageSection, Serverless } from "../framework.js";
import type { NodeFunction } from "../node-function.js";
import { globOf, keptBy } from "./glob.js";
import { filesOf, findPackage, type Installed, packageAt, packageOfFile } from "./installed.js";

/** Serverless's own plugin for `package`. */
interface PatternResolver {
  resolveFilePathsFromPatterns(patterns: { include: string[]; exclude: string[] }): Promise<string[]>;
}

/** Where a file that is named from the service's folder goes in the zip, which has nothing above its root. */
export const pathInZip = (file: string): string => file.replaceAll("\\", "/").replace(/^(\.\.?\/)+/, "");

/** A function's patterns in the order in which Serverless applies them. `include` and `exclude` are their older form. */
function patternsOf(sections: (PackageSection | undefined)[]): string[] {
  const excluded = sections.flatMap((section) => section?.exclude ?? []).filter((glob) => !glob.startsWith("!"));
  const included = sections.flatMap((section) => [...(section?.include ?? []), ...(section?.patterns ?? [])]);
  return [...excluded.map((glob) => `!${glob}`), ...included];
}

/** A package's files. One that is linked from a workspace ships what npm would publish, and never its secrets. */
function shippedFilesOf({ folder, manifest }: Installed): string[] {
  const files = filesOf(folder);
  if (packageOfFile(join(folder, "package.json"))) return files;
  const listed = (manifest.files ?? ["**"]).map((glob) => glob.replace(/^(!?)\.?\//, "$1").replace(/\/$/, ""));
  const always = ["package.json", posix.normalize(manifest.main ?? "index.js")];
  const isPublished = keptBy([...listed.flatMap((glob) => [glob, `${glob}/**`]), ...always], false);
  return files.filter((file) => isPublished(file) && !/^\.(env(\.|$)|npmrc$)/.test(basename(file)));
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
  /** Functions often share their patterns. */
  readonly #matches = new Map<string, Promise<string[]>>();

  constructor(serverless: Serverless) {
    this.#serverless = serverless;
  }

  /** The files on disk, by their paths in the zip. `layout` has the external packages, by their folders there. */
  async of(target: NodeFunction, layout: ReadonlyMap<string, Installed>): Promise<Map<string, string>> {
    const { service, serviceDir } = this.#serverless;
    const patterns = patternsOf([service.package, target.section.package]);
    const copies = new Map<string, string>();
    const key = JSON.stringify(patterns);
    if (!this.#matches.has(key)) this.#matches.set(key, this.#match(patterns));
    for (const file of (await this.#matches.get(key)) ?? []) copies.set(pathInZip(file), join(serviceDir, file));

    // A pattern such as !node_modules/** is about what is not bundled, and must not take the external packages too.
    const isBlanket = (pattern: string) => pattern.startsWith("!") && globOf(pattern).test("node_modules/any/index.js");
    const isKept = keptBy(
      patterns.filter((pattern) => !isBlanket(pattern)),
      true,
    );
    for (const [place, installed] of layout) {
      for (const file of shippedFilesOf(installed)) {
        if (isKept(place + file)) copies.set(place + file, join(installed.folder, file));
      }
    }
    return copies;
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
