// Which of a package's files go into a zip.
import { basename, join, posix } from "node:path";
import { keptBy } from "./glob.js";
import { filesOf, type Installed, packageOfFile } from "./installed.js";

/** Source maps are often half of a package, and nothing needs them to run. */
const sourceMaps = /\.([cm]?js|d\.[cm]?ts)\.map$/;

/** A package's files. One that is linked from a workspace ships what npm would publish, and never its secrets. */
export function shippedFilesOf({ folder, manifest }: Installed): string[] {
  const files = filesOf(folder);
  if (packageOfFile(join(folder, "package.json"))) return files.filter((file) => !sourceMaps.test(file));
  const listed = (manifest.files ?? ["**"]).map((glob) => glob.replace(/^(!?)\.?\//, "$1").replace(/\/$/, ""));
  const always = ["package.json", posix.normalize(manifest.main ?? "index.js")];
  const isPublished = keptBy([...listed.flatMap((glob) => [glob, `${glob}/**`]), ...always], false);
  return files.filter((file) => isPublished(file) && !/^\.(env(\.|$)|npmrc$)/.test(basename(file)));
}

/** The paths in a manifest's `exports`, at any depth. */
function exportedPaths(exports: unknown): string[] {
  return typeof exports === "string" ? [exports] : Object.values(exports ?? {}).flatMap(exportedPaths);
}

/**
 * The files for the copy of a package that is bundled. The scripts that its `exports` offer one by one are modules, of
 * which the bundle has those that it needs. Any other script may be data, as a web page's is.
 */
export function copiedFilesOf(installed: Installed): string[] {
  const modules = exportedPaths(installed.manifest.exports).filter((path) => /\.[cm]?js$/.test(path));
  const isModule = keptBy(modules, false);
  return shippedFilesOf(installed).filter((file) => !isModule(file));
}
