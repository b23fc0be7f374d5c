import { existsSync, readFileSync, statSync } from "node:fs";
import { extname, posix, resolve } from "node:path";
import { type FrameworkLog, type FunctionSection, type Serverless, SetupError } from "./framework.js";
import { rulesOf } from "./runtimes.js";

/** A function that the plugin bundles. */
export interface NodeFunction {
  name: string;
  section: FunctionSection;
  /** The full path of the handler's source. */
  file: string;
  /** The export that is the handler, and any members of it that lead to the handler. */
  exportPath: [string, ...string[]];
  /** The same for the bundle. It is shorter if the runtime would not find the members. */
  deployedPath: [string, ...string[]];
  /** Where the bundle goes in the zip, with no extension. */
  modulePath: string;
  /** The runtime's major version of Node. */
  nodeVersion: number;
  architecture: "x86_64" | "arm64";
  timeoutSeconds: number;
  /** Those of its variables that are written as text, and not left to CloudFormation. */
  environment: Record<string, string>;
  hasLayers: boolean;
}

const extensions = [".ts", ".mts", ".cts", ".tsx", ".js", ".mjs", ".cjs", ".jsx"];

const defaultTimeoutSeconds = 6;

/** A function's events of one type, as they are written. */
export const eventsOf = ({ section }: NodeFunction, type: string): unknown[] =>
  (section.events ?? []).filter((event) => event?.[type] !== undefined).map((event) => event[type]);

/** Those of the named functions that run on Node from source. Images, other runtimes and ready artifacts are left alone. */
export function nodeFunctionsOf(serverless: Serverless, names: readonly string[], log: FrameworkLog): NodeFunction[] {
  const { service, serviceDir } = serverless;
  const functions: NodeFunction[] = [];
  for (const name of names) {
    const section = service.getFunction(name);
    const { handler } = section;
    const runtime = serverless.getProvider("aws").getRuntime(section.runtime);
    const hasArtifact = section.package?.artifact || (service.package.artifact && !section.package?.individually);
    if (!handler || !runtime.startsWith("nodejs") || hasArtifact || section.package?.disable) continue;
    if (isScript(resolve(serviceDir, handler))) continue;

    const hasLayers = Boolean((section.layers ?? service.provider.layers)?.length);
    const source = findSource(serviceDir, handler);
    if (!source) {
      if (handler.startsWith("/opt/")) continue;
      const problem = `Function ${name} has the handler ${handler}, but ${whatIsMissing(handler)}.`;
      if (!hasLayers) throw new SetupError(`${problem} ${howToNameHandler}`);
      log.warning(`${problem} It is taken to be in one of the function's layers, and nothing is bundled.`);
      continue;
    }
    const nodeVersion = Number.parseInt(runtime.slice("nodejs".length), 10);
    if (nodeVersion < 20) {
      const problem = `Function ${name} runs on ${runtime}`;
      if (!section.runtime) throw new SetupError(`${problem}: set provider.runtime to nodejs24.x`);
      if (!/\.[cm]?js$/.test(source.file)) throw new SetupError(`${problem}: set its own runtime to nodejs24.x`);
      // Another plugin may have added it, and then the user cannot change it.
      log.warning(`${problem}, for which nothing is bundled, so Serverless packages it as it is.`);
      continue;
    }
    const architecture = (section.architecture ?? service.provider.architecture) === "arm64" ? "arm64" : "x86_64";
    const timeoutSeconds = Number(section.timeout ?? service.provider.timeout ?? defaultTimeoutSeconds);
    const variables = Object.entries({ ...service.provider.environment, ...section.environment });
    const environment = Object.fromEntries(
      variables.filter((pair): pair is [string, string] => typeof pair[1] === "string"),
    );
    const deployedPath = deployedPathOf(source, nodeVersion);
    functions.push({
      name,
      section,
      nodeVersion,
      architecture,
      timeoutSeconds,
      environment,
      hasLayers,
      deployedPath,
      ...source,
    });
  }
  return functions;
}

/** Where a runtime looks only into objects, a member of anything else, such as a static method, gets an export of its own. */
function deployedPathOf(
  { file, exportPath }: Pick<NodeFunction, "file" | "exportPath">,
  nodeVersion: number,
): NodeFunction["deployedPath"] {
  if (exportPath.length === 1 || rulesOf(nodeVersion).looksInFunctions) return exportPath;
  const isInObject = exportPath.length === 2 && readFileSync(file, "utf8").includes(`${exportPath[0]} = {`);
  return isInObject ? exportPath : [exportPath.join("_")];
}

/** A handler may be a whole file, such as the `run.sh` that Lambda Web Adapter starts. */
const isScript = (file: string) =>
  !extensions.includes(extname(file)) && statSync(file, { throwIfNoEntry: false })?.isFile();

/** A handler such as `src/a.b.c` may mean the export `c` of `a.b.ts`, or the member `c` of the export `b` of `a.ts`. */
function findSource(
  serviceDir: string,
  handler: string,
): Pick<NodeFunction, "file" | "exportPath" | "modulePath"> | undefined {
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
  return undefined;
}

const howToNameHandler =
  "Write the source file without its extension, then a dot and the export, as in src/api.handler";

function whatIsMissing(handler: string): string {
  const { dir, name, ext } = posix.parse(posix.normalize(handler));
  return ext ? `there is no ${posix.join(dir, name)}.ts or .js` : "it names no export";
}
