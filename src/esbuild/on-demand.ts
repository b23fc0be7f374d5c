// Makes `import()` of a bundled module do what it does under Node. Left alone, esbuild differs in two ways when it splits:
// the chunk of a CommonJS module has no named exports, and code that a chunk shares with the entry runs before all the
// rest of the entry, even before a set-up file that the entry imports first.
import type { OnResolveArgs, Plugin, PluginBuild } from "esbuild";
import { buildApart, isQuestion, pathFromRoot, resolveInstead, rootOf } from "./ask-esbuild.js";
import { needsRequire } from "./commonjs-externals.js";
import { isBuiltin } from "./lazy-builtins.js";

const namespace = "on-demand";

/** How the names start of plugins that leave imports out of a bundle. A build apart has to leave out the same. */
export const leavesOut = "leaves out:";

/** esbuild gives `default` the meaning that it has in Node only to an importer with this ending. */
const ending = ".mjs";

/** The SDK's ES build has neither problem, and wrapping it would keep its unused code. */
const isInSdk = (file: string) => /node_modules[\\/]@(aws-sdk|smithy)[\\/]/.test(file);

/** The path by which a stand-in can import the same module, or nothing if it needs no stand-in. */
async function pathToWrap(build: PluginBuild, args: OnResolveArgs): Promise<string | undefined> {
  if (args.kind !== "dynamic-import" || isQuestion(args) || args.with?.type) return undefined;
  if (isBuiltin(args.path)) return args.path;
  if (isInSdk(args.importer)) return undefined;
  const found = await resolveInstead(build, args.path, args);
  if (found.external) return needsRequire(args.path) ? args.path : undefined;
  return found.namespace === "file" ? pathFromRoot(build, found.path) : undefined;
}

async function standInFor(build: PluginBuild, path: string): Promise<string> {
  const { splitting, external = [], plugins = [] } = build.initialOptions;
  const name = JSON.stringify(path);
  // The promise of import() takes a module that exports `then` for a promise, and gives what that passes on.
  const lines = [`import * as all from ${name};`, "export const then = (resolve) => resolve(all);"];
  // esbuild wraps a module that anybody requires, and all that it imports, in functions that run when they are first needed.
  // So a `require` that is never called puts each module back in its turn. A top-level `await` cannot be required.
  const leavingOut = plugins.filter((plugin) => plugin.name.startsWith(leavesOut));
  const canBeRequired = () => buildApart(build, path, { external: [...external, "@aws-sdk/*"], plugins: leavingOut });
  if (splitting && path.startsWith("./") && (await canBeRequired())) lines.push(`() => require(${name});`);
  return lines.join("\n");
}

/** Leads each `import()` through a small module that passes the real one on. */
export const onDemand: Plugin = {
  name: namespace,
  setup(build) {
    build.onResolve({ filter: /./ }, async (args) => {
      const path = await pathToWrap(build, args);
      return path === undefined ? undefined : { path: path + ending, namespace };
    });
    build.onLoad({ filter: /./, namespace }, async ({ path }) => ({
      contents: await standInFor(build, path.slice(0, -ending.length)),
      resolveDir: rootOf(build),
    }));
  },
};
