// The options of a build that only looks at the code: it follows the same imports as the real one, and does less work.

import type { BuildOptions, Plugin } from "esbuild";
import { isQuestion, resolveInstead } from "../../esbuild/ask-esbuild.js";
import { optionsWith } from "../../esbuild/bundle-options.js";
import { oneBuild } from "../../esbuild/one-build.js";
import { smallSdk } from "../../esbuild/small-sdk.js";
import type { Bundler } from "./bundler.js";
import { type Entry, entryPlugin, pathOfEntry } from "./entry.js";
import type { Excuses } from "./excuses.js";
import { dependenciesOf, type Installed, packageNameIn } from "./installed.js";
import { library, type Packages, sdkNames } from "./packages.js";
import { remembered } from "./remembered.js";
import { notices } from "./survey.js";

/** Whether a package of the SDK leads to one that may have to be shipped, as its signer leads to a native module. */
function leadsToShipped(root: Installed, packages: Packages): boolean {
  const reached = new Map([[root.folder, root]]);
  for (const installed of reached.values()) {
    const { name, folder, manifest } = installed;
    if (!packages.isExempt(name) && (packages.isListed(name) || packages.isNative(installed))) return true;
    for (const other of dependenciesOf(manifest).flatMap((needed) => packages.find(needed, folder) ?? []))
      reached.set(other.folder, other);
  }
  return false;
}

/** The SDK is most of what a usual function has, and is always bundled. So it is not looked into. */
function skippingSdk(packages: Packages): Plugin {
  const mustBeEntered = remembered((installed: Installed) => leadsToShipped(installed, packages));
  return {
    name: "skipping-sdk",
    setup: (build) =>
      build.onResolve({ filter: sdkNames }, (args) => {
        const installed = !isQuestion(args) && packages.find(packageNameIn(args.path), args.resolveDir);
        if (!installed) return undefined;
        // One that is shipped is loaded by Node, which does not take the ES build.
        if (packages.isListed(installed.name)) return resolveInstead(build, args.path, args);
        return mustBeEntered(installed) ? undefined : { path: args.path, external: true };
      }),
  };
}

/** What a plugin does with the output, such as uploading source maps, is for the real build alone. */
const withoutOnEnd = ({ name, setup }: Plugin): Plugin => ({ name, setup: (build) => setup({ ...build, onEnd() {} }) });

/** The options for a survey of entries that have one format. */
export function surveyOptions(
  bundler: Bundler,
  entries: readonly [Entry, ...Entry[]],
  packages: Packages,
  excuses: Excuses,
): BuildOptions {
  const shared = optionsWith(bundler.optionsFor(entries[0], notices));
  return {
    ...shared,
    entryPoints: entries.map((entry, index) => ({ in: pathOfEntry(entry), out: `${index}` })),
    outdir: bundler.serviceDir,
    splitting: false,
    sourcemap: false,
    // Minifying its syntax is what drops the code that a `define` has turned off, so that stays as in the real build.
    minify: false,
    minifySyntax: shared.minifySyntax ?? shared.minify ?? false,
    loader: { ".node": "empty", ...shared.loader },
    plugins: [
      entryPlugin(entries),
      excuses.leavingMissing,
      excuses.emptyingUnbuildable,
      ...bundler.plugins.map(withoutOnEnd),
      skippingSdk(packages),
      smallSdk(),
      ...(packages.isListed(library) ? [] : [oneBuild]),
    ],
  };
}
