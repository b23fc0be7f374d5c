// Leads a bundle's imports of shipped packages to where those will lie.
import type { OnResolveResult, Plugin } from "esbuild";
import { leavesOut } from "../../esbuild/on-demand.js";
import { exactly } from "./excuses.js";
import { isModuleFile, packageNameIn } from "./installed.js";
import type { Crossing, Plan } from "./plan.js";

const namespace = "shipped";

/** Whether the bundle loads a shipped ES module as it starts, which on Lambda only another ES module can. */
export const importsShippedModule = ({ crossings }: Plan): boolean =>
  crossings.some(({ kind, to }) => kind !== "dynamic-import" && isModuleFile(to));

/** A `require` runs in its turn, and has all the names that an `import` of CommonJS may miss. */
const commonJsStandIn = (path: string): OnResolveResult => ({
  path: `${path}.cjs`,
  namespace,
  pluginData: `module.exports = require(${JSON.stringify(path)});`,
});

/** Lambda turns off `require` of an ES module, so this imports one, and gives what that `require` would. */
const moduleStandIn = (path: string): OnResolveResult => ({
  path: `${path}.js`,
  namespace,
  pluginData: `import * as all from ${JSON.stringify(path)};
    const exported = { ...all };
    module.exports = "module.exports" in exported ? exported["module.exports"] : { __esModule: true, ...exported };`,
});

/** Tools that patch a package know it by its name, so an import keeps that wherever Node finds the same file by it. */
function isFoundByName({ specifier, kind, to, owner }: Crossing, { shipped }: Plan): boolean {
  const name = packageNameIn(specifier);
  if (shipped.get(`node_modules/${name}/`)?.id !== owner.id) return false;
  // Only `require` adds the ending that a path may lack.
  return kind === "require-call" ? !isModuleFile(to) : specifier === name || owner.manifest.exports !== undefined;
}

/** An esbuild plugin that leaves the shipped packages out of a bundle. `pathOf` gives the bundle's path to one of their files. */
export function shippedImports(plans: readonly Plan[], pathOf: (file: string, plan: Plan) => string): Plugin {
  const found = new Map<string, { path: string; file: string }>();
  for (const plan of plans) {
    for (const crossing of plan.crossings) {
      const { from, kind, specifier, to } = crossing;
      found.set([from, kind, specifier].join("\n"), {
        path: isFoundByName(crossing, plan) ? specifier : pathOf(to, plan),
        file: to,
      });
    }
  }
  const filter = exactly(plans.flatMap(({ crossings }) => crossings.map(({ specifier }) => specifier)));
  return {
    name: `${leavesOut} ${namespace}`,
    setup(build) {
      build.onResolve({ filter: /./, namespace }, ({ path }) => ({ path, external: true }));
      build.onResolve({ filter }, (args) => {
        const from = args.namespace === "file" ? args.importer : `${args.namespace}:${args.importer}`;
        const { path, file } = found.get([from, args.kind, args.path].join("\n")) ?? {};
        if (!path || !file) return undefined;
        if (args.kind === "dynamic-import") return { path, external: true };
        if (!isModuleFile(file)) return commonJsStandIn(path);
        return args.kind === "require-call" && build.initialOptions.format === "esm"
          ? moduleStandIn(path)
          : { path, external: true };
      });
      build.onLoad({ filter: /./, namespace }, ({ pluginData }) => ({ contents: pluginData }));
    },
  };
}
