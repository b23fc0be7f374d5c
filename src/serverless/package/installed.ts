// Packages as they lie on disk, under npm's layout or pnpm's.
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, join } from "node:path";

/** What is read of a package.json. */
export interface Manifest {
  name?: string;
  main?: string;
  files?: string[];
  devDependencies?: Record<string, string>;
  dependencies?: Record<string, string>;
  optionalDependencies?: Record<string, string>;
  peerDependencies?: Record<string, string>;
  peerDependenciesMeta?: Record<string, { optional?: boolean } | undefined>;
  os?: string | string[];
  cpu?: string | string[];
  libc?: string | string[];
  binary?: unknown;
  napi?: unknown;
}

/** An installed package. */
export interface Installed {
  name: string;
  /** Its real path, past any symbolic link. */
  folder: string;
  manifest: Manifest;
}

/** The package in a folder. */
export function packageAt(name: string, folder: string): Installed {
  const file = join(folder, "package.json");
  const text = existsSync(file) ? readFileSync(file, "utf8").replace(/^\ufeff/, "") : "{}";
  return { name, folder, manifest: JSON.parse(text) };
}

/** The package in a node_modules that a file belongs to. The user's own files, and a workspace's, have none. */
export function packageOfFile(file: string): Pick<Installed, "name" | "folder"> | undefined {
  const [folder, name] = /^.*\/node_modules\/((?:@[^/]+\/)?[^./][^/]*)/.exec(file.replaceAll("\\", "/")) ?? [];
  return folder && name ? { name, folder } : undefined;
}

/** The name of the package that an import names, as `@scope/name` is in `@scope/name/file.js`. */
export const packageNameIn = (path: string): string => /^(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? path;

/** The package that Node would find from a folder. */
export function findPackage(name: string, from: string): Installed | undefined {
  const folder = join(from, "node_modules", name);
  if (existsSync(join(folder, "package.json"))) return packageAt(name, realpathSync(folder));
  return dirname(from) === from ? undefined : findPackage(name, dirname(from));
}

/** The files under a folder, as paths with forward slashes, without the packages that are installed inside it. */
export function filesOf(folder: string, prefix = ""): string[] {
  const files: string[] = [];
  for (const entry of readdirSync(join(folder, prefix), { withFileTypes: true })) {
    const path = prefix + entry.name;
    if (path === "node_modules" || path === ".git") continue;
    if (entry.isDirectory()) files.push(...filesOf(folder, `${path}/`));
    else if (statSync(join(folder, path), { throwIfNoEntry: false })?.isFile()) files.push(path);
  }
  return files;
}
