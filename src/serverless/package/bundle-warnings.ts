// Tells the user where a bundle may not do what its source does.

import { relative, resolve } from "node:path";
import type { Bundler } from "./bundler.js";
import type { Bundle } from "./bundles.js";
import { isModuleFile, packageNameIn } from "./installed.js";
import { placeIn } from "./layout.js";
import { canRequireModules } from "./node-options.js";
import { library } from "./packages.js";
import { asksForDecoratorMetadata } from "./tsconfig.js";

/** For `require("./routes/" + name)`, esbuild bundles all that matches, but finds a file only by its full name. */
function openEndedLoads({ plan: { code } }: Bundle): string[] {
  const edges = code.ownFiles.flatMap((file) => code.survey.edgesOf(file));
  return edges
    .filter(({ specifier }) => specifier.endsWith("*"))
    .map(({ from, specifier }) => {
      const file = relative(code.survey.packages.serviceDir, from);
      return `${file} loads ${specifier} by a computed name, which in a bundle needs the file's extension. Add that to the name, as in name + ".js".`;
    });
}

async function ignoredDecoratorMetadata(
  { plan: { code } }: Bundle,
  { plugins, serviceDir, settings }: Bundler,
): Promise<string[]> {
  for (const file of plugins.length > 0 ? [] : code.ownFiles.filter((own) => /\.[cm]?tsx?$/.test(own))) {
    const { hasDecorators } = await code.survey.factsOf(file);
    if (!hasDecorators || !asksForDecoratorMetadata(file, serviceDir, settings.esbuild.tsconfig)) continue;
    return [
      "The tsconfig has emitDecoratorMetadata, which esbuild ignores, so injection by type, as in Nest or tsyringe, will fail. Set custom.interceptors.esbuild.plugins to a file with a plugin that compiles decorators, or remove that option.",
    ];
  }
  return [];
}

/** What is wrong with the imports that Node itself will have to follow in the zip. */
function unloadablePackages({ entry, plan }: Bundle): string[] {
  const { survey, files } = plan.code;
  const { packages, excuses } = survey;
  const warnings: string[] = [];
  for (const file of files) {
    const owner = packages.ownerOf(file);
    const isShipped = !plan.bundled.has(file) && owner && placeIn(plan.shipped, owner);
    for (const { specifier, kind, to } of survey.edgesOf(file)) {
      const name = packageNameIn(specifier);
      const isNeeded = owner?.manifest.dependencies?.[name] && !owner.manifest.optionalDependencies?.[name];
      if (isNeeded && excuses.missing.get(file)?.has(specifier) && !packages.find(name, owner.folder)) {
        warnings.push(`${owner.name} needs ${name}, which is not installed: run npm install`);
      }
      if (isNeeded && isShipped && packages.isForcedIn(name)) {
        warnings.push(
          `${owner.name} is shipped and needs ${name}, which custom.interceptors.bundle keeps out of the zip. List both there, or neither.`,
        );
      }
      const imported = to && packages.ownerOf(to);
      const isLeftToNode = isShipped ? isNeeded : entry.format !== "esm" && imported && placeIn(plan.shipped, imported);
      const isRequired = isShipped ? kind === "require-call" : kind !== "dynamic-import";
      if (!imported || !isLeftToNode || !isRequired || !isModuleFile(to)) continue;
      // This library, and a package with that condition, have another file for a Node that cannot require an ES module.
      const hasOtherFile = imported.name === library || JSON.stringify(imported.manifest).includes('"module-sync"');
      if (hasOtherFile || canRequireModules(entry.target.environment.NODE_OPTIONS)) continue;
      warnings.push(
        `${owner?.name ?? "The service"} requires ${imported.name}, which is an ES module, and Lambda turns that off. Add --experimental-require-module to the function's NODE_OPTIONS.`,
      );
    }
  }
  return warnings;
}

/** The warnings about some bundles. Functions share files, so each is given once. */
export async function bundleWarnings(bundles: readonly Bundle[], bundler: Bundler): Promise<Set<string>> {
  const texts: string[] = [];
  const shownBuilds = new Set<unknown>();
  for (const bundle of bundles) {
    const { packages } = bundle.plan.code.survey;
    if (!shownBuilds.has(bundle.warnings)) {
      shownBuilds.add(bundle.warnings);
      const own = bundle.warnings.filter(
        ({ location }) => !packages.ownerOf(resolve(bundler.serviceDir, location?.file ?? "")),
      );
      for (const text of await bundler.esbuild.formatMessages(own, { kind: "warning" })) texts.push(text.trimEnd());
    }
    texts.push(
      ...openEndedLoads(bundle),
      ...(await ignoredDecoratorMetadata(bundle, bundler)),
      ...unloadablePackages(bundle),
    );
  }
  return new Set(texts);
}
