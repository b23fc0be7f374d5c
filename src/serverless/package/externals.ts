// The packages that are left out of a bundle and shipped beside it.
import { dirname, resolve } from "node:path";
import { isBuiltin } from "../../esbuild/lazy-builtins.js";
import { SetupError } from "../framework.js";
import type { NodeFunction } from "../node-function.js";
import type { Settings } from "../settings.js";
import { cureForMissing } from "./build-errors.js";
import { importsOf } from "./bundle-contents.js";
import type { Bundle, Bundler } from "./bundler.js";
import { findPackage, type Installed, packageNameIn } from "./installed.js";
import { refuseUnsuitedBinary, suitsLambda } from "./native-modules.js";

/** Only a cycle of conflicting versions nests this deep, and that would never end. */
const maxNesting = 20;

function isListed(name: string, patterns: readonly string[]): boolean {
  return patterns.some((pattern) => {
    const [start = "", end] = pattern.split("*");
    return end === undefined ? name === pattern : name.startsWith(start) && name.endsWith(end);
  });
}

/** Whether a package that is outside the bundle goes into the zip. One in esbuild's own `external` comes from elsewhere. */
function isShipped(name: string, isInstalled: boolean, { external, esbuild }: Settings): boolean {
  if (/^[./]/.test(name) || isBuiltin(name)) return false;
  if (isListed(name, esbuild.external ?? [])) return isInstalled && isListed(name, external);
  return esbuild.packages === "external" || isListed(name, external);
}

/** The packages of `external` that a function imports, or names in a string as pino's transports are named. */
export function externalsOf(target: NodeFunction, bundle: Bundle, { serviceDir, settings }: Bundler): Installed[] {
  const code = bundle.files.filter(({ path }) => !path.endsWith(".map"));
  const stillImported = importsOf(bundle);
  const used = new Map<string, Installed>();
  for (const [importer, { imports }] of Object.entries(bundle.metafile.inputs)) {
    for (const { path, external } of imports) {
      const name = packageNameIn(path);
      if (!external || !stillImported.has(path)) continue;
      const installed = findPackage(name, dirname(resolve(serviceDir, importer)));
      if (!isShipped(name, installed !== undefined, settings)) continue;
      if (!installed) {
        throw new SetupError(`Function ${target.name} uses ${name}, which is not installed. ${cureForMissing(name)}`);
      }
      if ((used.get(name) ?? installed).folder !== installed.folder) {
        throw new SetupError(
          `Function ${target.name} uses two versions of ${name}, and only one can be external: run npm dedupe`,
        );
      }
      used.set(name, installed);
    }
  }
  for (const name of settings.external) {
    const isNamed = !used.has(name) && code.some(({ text }) => text.includes(JSON.stringify(name)));
    const installed = isNamed && findPackage(name, serviceDir);
    if (installed) used.set(name, installed);
  }
  return [...used.values()];
}

/** What a package needs at run time, and whether it can do without each. Optional peers are the user's to list. */
function dependenciesOf({ manifest }: Installed): Map<string, "required" | "optional"> {
  const needs = new Map<string, "required" | "optional">();
  for (const name of Object.keys(manifest.peerDependencies ?? {})) {
    if (!manifest.peerDependenciesMeta?.[name]?.optional) needs.set(name, "optional");
  }
  for (const name of Object.keys(manifest.dependencies ?? {})) needs.set(name, "required");
  for (const name of Object.keys(manifest.optionalDependencies ?? {})) needs.set(name, "optional");
  return needs;
}

/** The package that Node would find in the zip, for a package that lies at `place`. */
function visibleFrom(layout: Map<string, Installed>, place: string, name: string): Installed | undefined {
  const found = layout.get(`${place}node_modules/${name}/`);
  return found || place === "" ? found : visibleFrom(layout, place.slice(0, place.lastIndexOf("node_modules/")), name);
}

/** Each folder of a zip's node_modules, with the package that goes there. A zip has no links, so pnpm's layout is redone. */
export function layOut(target: NodeFunction, externals: readonly Installed[]): Map<string, Installed> {
  const layout = new Map(externals.map((installed) => [`node_modules/${installed.name}/`, installed]));
  const required = new Set(externals.map(({ folder }) => folder));
  // The loop also reaches what it adds, so that every package is placed before its own dependencies are.
  for (const [place, dependent] of layout) {
    for (const [name, need] of dependenciesOf(dependent)) {
      const installed = findPackage(name, dependent.folder);
      if (need === "optional" && !(installed && suitsLambda(installed, target))) continue;
      if (!installed) throw new SetupError(`${dependent.name} needs ${name}, which is not installed: run npm install`);
      if (need === "required" && required.has(dependent.folder)) required.add(installed.folder);
      const visible = visibleFrom(layout, place, name);
      if (visible?.folder === installed.folder) continue;
      if (place.split("node_modules/").length > maxNesting) {
        throw new SetupError(`${dependent.name} and ${name} need each other in several versions: run npm dedupe`);
      }
      layout.set(`${visible ? place : ""}node_modules/${name}/`, installed);
    }
  }
  // An optional native module is only a speed-up, which its dependent does without.
  for (const installed of layout.values()) if (required.has(installed.folder)) refuseUnsuitedBinary(installed, target);
  return layout;
}
