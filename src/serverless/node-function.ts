import { existsSync } from "node:fs";
import { posix, resolve } from "node:path";
import { type FunctionSection, type Serverless, SetupError } from "./framework.js";

/** A function that the plugin bundles. */
export interface NodeFunction {
  name: string;
  section: FunctionSection;
  /** The full path of the handler's source. */
  file: string;
  /** The export that is the handler, and any members of it that lead to the handler. */
  exportPath: [string, ...string[]];
  /** Where the bundle goes in the zip, with no extension. */
  modulePath: string;
  /** The runtime's major version of Node. */
  nodeVersion: number;
  architecture: "x86_64" | "arm64";
}

const extensions = [".ts", ".mts", ".cts", ".tsx", ".js", ".mjs", ".cjs", ".jsx"];

/** Those of the named functions that run on Node from source. Images, other runtimes and ready artifacts are left alone. */
export function nodeFunctionsOf(serverless: Serverless, names: readonly string[]): NodeFunction[] {
  const { service, serviceDir } = serverless;
  const functions: NodeFunction[] = [];
  for (const name of names) {
    const section = service.getFunction(name);
    const runtime = serverless.getProvider("aws").getRuntime(section.runtime);
    const hasArtifact = section.package?.artifact || (service.package.artifact && !section.package?.individually);
    if (!section.handler || !runtime.startsWith("nodejs") || hasArtifact || section.package?.disable) continue;
    const nodeVersion = Number.parseInt(runtime.slice("nodejs".length), 10);
    if (nodeVersion < 20)
      throw new SetupError(`Function ${name} runs on ${runtime}: set provider.runtime to nodejs24.x`);
    const architecture = (section.architecture ?? service.provider.architecture) === "arm64" ? "arm64" : "x86_64";
    functions.push({ name, section, nodeVersion, architecture, ...findHandler(serviceDir, name, section.handler) });
  }
  return functions;
}

/** A handler such as `src/a.b.c` may mean the export `c` of `a.b.ts`, or the member `c` of the export `b` of `a.ts`. */
function findHandler(
  serviceDir: string,
  name: string,
  handler: string,
): Pick<NodeFunction, "file" | "exportPath" | "modulePath"> {
  const { dir, base } = posix.parse(posix.normalize(handler));
  const parts = base.split(".");
  for (let length = parts.length - 1; length > 0; length--) {
    const stem = parts.slice(0, length);
    const file = extensions.map((extension) => resolve(serviceDir, dir, stem.join(".") + extension)).find(existsSync);
    if (!file) continue;
    // Lambda reads a module's name only as far as its first dot, and a zip has nothing above its root.
    const modulePath = posix.join(dir.replace(/^(\.\.(\/|$)|\/)+/, ""), stem.join("-"));
    return { file, exportPath: parts.slice(length) as [string], modulePath };
  }
  const problem =
    parts.length > 1 ? `there is no ${posix.join(dir, parts.slice(0, -1).join("."))}.ts or .js` : "it names no export";
  throw new SetupError(
    `Function ${name} has the handler ${handler}, but ${problem}. Write the source file without its extension, then a dot and the export, as in src/api.handler`,
  );
}
