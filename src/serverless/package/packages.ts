// What is installed for a service, and what its manifests and its settings say of each package.
import { sep } from "node:path";
import type { Settings } from "../settings.js";
import { dependenciesOf, findPackage, foldersUpFrom, type Installed, packageAt, packageOfFile } from "./installed.js";
import { isNative } from "./native-modules.js";
import { remembered } from "./remembered.js";

/** This library's name. */
export const library = "lambda-interceptors";

/** Matches the names of the AWS SDK's packages, and the paths inside them. */
export const sdkNames = /^@(aws-sdk|smithy|aws-crypto)\//;

function isIn(name: string, patterns: readonly string[] = []): boolean {
  return patterns.some((pattern) => {
    const [start = "", end] = pattern.split("*");
    return end === undefined ? name === pattern : name.startsWith(start) && name.endsWith(end);
  });
}

/** The packages of one service. It remembers what it has read, so make another after an install. */
export class Packages {
  readonly serviceDir: string;
  readonly #settings: Settings;
  readonly #forDevelopment = new Set<string>();
  /** What the service, and the workspace around it, have installed for production. */
  readonly production = new Set<string>();
  /** Packages of the workspace that cannot count as the user's own files, since they have to be shipped. */
  readonly #linked = new Map<string, Installed>();
  readonly #finders = remembered((from: string) => remembered((name: string) => findPackage(name, from)));
  readonly #at = remembered((folder: string) => packageAt(packageOfFile(folder + sep)?.name ?? "", folder));
  readonly #isNative = remembered((folder: string) => isNative(this.#at(folder)));

  constructor(serviceDir: string, settings: Settings) {
    this.serviceDir = serviceDir;
    this.#settings = settings;
    for (const folder of foldersUpFrom(serviceDir)) {
      const { manifest } = this.#at(folder);
      for (const name of dependenciesOf(manifest)) this.production.add(name);
      for (const name of Object.keys(manifest.devDependencies ?? {})) this.#forDevelopment.add(name);
    }
  }

  /** The package that Node would find from a folder. */
  find(name: string, from = this.serviceDir): Installed | undefined {
    return this.#finders(from)(name);
  }

  /** The package that a file belongs to, or nothing for one of the user's own. */
  ownerOf(file: string): Installed | undefined {
    const folder = packageOfFile(file)?.folder;
    if (folder) return this.#at(folder);
    for (const linked of this.#linked.values()) if (file.startsWith(linked.folder + sep)) return linked;
    return undefined;
  }

  /** Takes note of a package that the user's code imports by its name. */
  noteImported(installed: Installed): void {
    if (packageOfFile(installed.folder + sep) || foldersUpFrom(this.serviceDir).includes(installed.folder)) return;
    const mustShip = this.isListed(installed.name) || (!this.isExempt(installed.name) && this.isNative(installed));
    if (mustShip) this.#linked.set(installed.folder, installed);
  }

  /** Whether a package has native code. */
  isNative({ folder }: Installed): boolean {
    return this.#isNative(folder);
  }

  /** Whether the settings say to ship a package. */
  isListed(name: string): boolean {
    const { external, esbuild } = this.#settings;
    const coversAll = esbuild.packages === "external" && !this.isProvided(name);
    return !this.isForcedIn(name) && (coversAll || isIn(name, external));
  }

  /** The names in `external` that have no `*`. */
  get listedNames(): string[] {
    return this.#settings.external.filter((name) => !name.includes("*"));
  }

  /** Whether the settings say to bundle a package, and to ship nothing of it. */
  isForcedIn(name: string): boolean {
    return isIn(name, this.#settings.bundle);
  }

  /** Whether the settings say that a layer or the runtime provides a package. */
  isProvided(name: string): boolean {
    return isIn(name, this.#settings.esbuild.external) && !isIn(name, this.#settings.external);
  }

  /** Whether a package is bundled whatever its code does. */
  isExempt(name: string): boolean {
    const isAlwaysBundled = name === library || sdkNames.test(name) || name.startsWith("@aws/lambda-");
    return this.isForcedIn(name) || (isAlwaysBundled && !this.isListed(name));
  }

  /** Whether the service has a package only among its devDependencies. */
  isForDevelopment(name: string): boolean {
    return this.#forDevelopment.has(name) && !this.production.has(name) && !this.isListed(name);
  }

  /** The names in the service's devDependencies. */
  get developmentNames(): string[] {
    return [...this.#forDevelopment];
  }
}
