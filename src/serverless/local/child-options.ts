// How the child of `invoke local` is started: its folder, its variables and Node's flags.
import type { ForkOptions } from "node:child_process";
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { isBuiltin } from "../../esbuild/lazy-builtins.js";
import { findPackage, packageNameIn } from "../package/installed.js";
import { canRequireModules, withPreloads } from "../package/node-options.js";
import { type LocalFunction, warn } from "./local-function.js";

/** Node looks for a module that NODE_OPTIONS names from the working folder. */
function isThere(path: string, root: string): boolean {
  if (isBuiltin(path) || /^(data|file):/.test(path)) return true;
  if (/^[\w@][^:]*$/.test(path)) return findPackage(packageNameIn(path), root) !== undefined;
  return ["", ".js", ".cjs"].some((extension) => existsSync(resolve(root, path + extension)));
}

/** The function's NODE_OPTIONS, with its own folder in place of Lambda's, and without what only a layer has. */
function nodeOptionsFor({ hasLayers, isStrict }: LocalFunction, root: string): string {
  const written = (process.env.NODE_OPTIONS ?? "")
    .replaceAll("file:///var/task/", `${pathToFileURL(root).href}/`)
    .replaceAll("/var/task/", "./");
  return withPreloads(written, (path) => {
    // With no layer Node cannot start on Lambda either, and in a strict run it says so itself.
    if (isThere(path, root) || (isStrict && !hasLayers)) return true;
    warn(
      `NODE_OPTIONS loads ${path}, which is not here, so this run goes without it. On Lambda, a layer has to provide it.`,
    );
    return false;
  });
}

/** Lambda turns these off, though Node has them on. */
function flagsOfLambda(nodeOptions: string): string[] {
  const features = canRequireModules(nodeOptions) ? [] : ["require-module", "detect-module"];
  return features
    .filter(
      (feature) =>
        !nodeOptions.includes(feature) && process.allowedNodeEnvironmentFlags.has(`--experimental-${feature}`),
    )
    .map((feature) => `--no-experimental-${feature}`);
}

/** The options for `fork`. This process has the function's variables, which Serverless has set. */
export function childOptions(local: LocalFunction): ForkOptions {
  const { taskRoot, serviceDir, isStrict } = local;
  const cwd = taskRoot ?? serviceDir;
  const nodeOptions = nodeOptionsFor(local, cwd);
  const inZip = taskRoot && { LAMBDA_TASK_ROOT: taskRoot, NODE_PATH: taskRoot, PWD: taskRoot };
  // This process has the debugger's port.
  const ownFlags = process.execArgv.filter((flag) => !flag.startsWith("--inspect"));
  return {
    cwd,
    env: { ...process.env, NODE_OPTIONS: nodeOptions || undefined, ...inZip },
    execArgv: [...ownFlags, ...(isStrict ? flagsOfLambda(nodeOptions) : [])],
    serialization: "advanced",
  };
}
