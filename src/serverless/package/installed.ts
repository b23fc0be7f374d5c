// Packages as they lie on disk, under npm's layout or pnpm's.
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, join } from "node:path";

/** What is read of a package.json. */
export interface Manifest {
  name?: string;
  version?: string;
  type?: string;
  main?: string;
  exports?: unknown;
  files?: string[];
  devDependencies?: Record<string, string>;
  dependencies?: Record<string, string>;
  optionalDependencies?: Record<string, string>;
  peerDependencies?: Record<string, string>;
  peerDependenciesMeta?: Record<string, { optional?: boolean } | undefined>;
  os?: string | string[];
  cpu?: string | string[];
  libc?: string | string[];
}

/** An installed package. */
export interface Installed {
  /** The name by which it is imported. */
  name: string;
  /** Its real path, past any symbolic link. */
  folder: string;
  manifest: Manifest;
  /** The same for all copies of one version. */
  id: string;
}

/** The package in a folder. */
export function packageAt(name: string, folder: string): Installed {
  const file = join(folder, "package.json");
  const text = existsSync(file) ? readFileSync(file, "utf8").replace(/^\ufeff/, "") : "{}";
  const manifest: Manifest = JSON.parse(text);
  return { name, folder, manifest, id: manifest.version ? `${manifest.name ?? name}@${manifest.version}` : folder };
}

/**
 * The package in a node_modules that a file belongs to. A generated folder there, such as `.prisma`, counts as one. The
 * user's own files, and a workspace's, have none.
 */
export function packageOfFile(file: string): Pick<Installed, "name" | "folder"> | undefined {
  const [start, name] = /^.*\/node_modules\/((?:@[^/]+\/)?[^/]+)(?=\/)/.exec(file.replaceAll("\\", "/")) ?? [];
  return start && name ? { name, folder: file.slice(0, start.length) } : undefined;
}

/** The name of the package that an import names, as `@scope/name` is in `@scope/name/file.js`. */
export const packageNameIn = (path: string): string => /^(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? path;

/** A folder, and each one above it. */
export function foldersUpFrom(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...foldersUpFrom(dirname(folder))];
}

/** The package that Node would find from a folder. */
export function findPackage(name: string, from: string): Installed | undefined {
  for (const above of foldersUpFrom(from)) {
    const folder = join(above, "node_modules", name);
    if (existsSync(join(folder, "package.json"))) return packageAt(name, realpathSync(folder));
  }
  return undefined;
}

/** The folder of the package.json that is nearest to a file. */
export const manifestFolderOf = (file: string): string | undefined =>
  foldersUpFrom(dirname(file)).find((folder) => existsSync(join(folder, "package.json")));

/** Whether Node takes a file for an ES module. */
export function isModuleFile(file: string): boolean {
  if (!file.endsWith(".js")) return file.endsWith(".mjs");
  const folder = manifestFolderOf(file);
  return folder !== undefined && packageAt("", folder).manifest.type === "module";
}

/** The names of the packages that a manifest has installed for production. */
export const dependenciesOf = ({ dependencies, optionalDependencies }: Manifest): string[] =>
  Object.keys({ ...dependencies, ...optionalDependencies });

/** The peers that a package can do without. */
export const optionalPeersOf = ({ peerDependenciesMeta = {} }: Manifest): string[] =>
  Object.keys(peerDependenciesMeta).filter((name) => peerDependenciesMeta[name]?.optional);

/** The files under a folder, as paths with forward slashes, without the packages that are installed inside it. */
export function filesOf(folder: string): string[] {
  const files: string[] = [];
  function walk(prefix: string, around: readonly string[]): void {
    const real = realpathSync(join(folder, prefix));
    // A link may lead back to a folder around it.
    if (around.some((other) => foldersUpFrom(other).includes(real))) return;
    for (const entry of readdirSync(real, { withFileTypes: true })) {
      const path = prefix + entry.name;
      if (path === "node_modules" || entry.name === ".git") continue;
      const kind = entry.isSymbolicLink() ? statSync(join(real, entry.name), { throwIfNoEntry: false }) : entry;
      if (kind?.isDirectory()) walk(`${path}/`, [...around, real]);
      else if (kind?.isFile()) files.push(path);
    }
  }
  walk("", []);
  return files;
}
