// Small Serverless services for the plugin's tests.
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { serverless } from "../../scripts/local/serverless-cli.js";
import { inFreshProcess, output, root, scratchFolder } from "./process.js";

/** Writes files, given by their paths in a folder. Data is written as JSON. */
export function writeFiles(folder, files) {
  for (const [path, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    const isData = typeof contents === "object" && !Buffer.isBuffer(contents);
    writeFileSync(join(folder, path), isData ? JSON.stringify(contents) : contents);
  }
}

/** A service's configuration. By default it has one function, `main`, whose handler is in src/main.ts. */
export const configurationWith = ({ provider, main, functions, interceptors, ...more } = {}) => ({
  service: "sample",
  plugins: ["lambda-interceptors/serverless"],
  provider: { name: "aws", runtime: "nodejs24.x", ...provider },
  functions: { main: { handler: "src/main.handler", ...main }, ...functions },
  custom: { interceptors },
  ...more,
});

/** Puts the build, and links to some of the project's packages, in a folder's node_modules. */
export function installInto(folder, names) {
  mkdirSync(join(folder, "node_modules"));
  for (const name of names) symlinkSync(join(root, "node_modules", name), join(folder, "node_modules", name));
  for (const part of ["package.json", "dist"]) {
    cpSync(join(root, part), join(folder, "node_modules/lambda-interceptors", part), { recursive: true });
  }
}

/** Gives a way to make services in which the library is installed. Call it at the top level. */
export function useServices() {
  const scratch = scratchFolder();
  // Above the services, where Node finds them and a zip of a whole service does not.
  installInto(scratch, ["esbuild", "serverless-offline"]);
  return (files, settings) => {
    const cwd = mkdtempSync(join(scratch, "service-"));
    const configuration = configurationWith(settings);
    writeFiles(cwd, { "package.json": {}, "serverless.json": configuration, ...files });
    return { cwd, configuration };
  };
}

/** Runs the real CLI in a service, and gives its exit code and all that it printed. */
export async function runCli({ cwd }, parameters, options) {
  const { code, stdout, stderr } = await serverless(parameters, { cwd, ...options });
  return { code, printed: stdout + stderr };
}

/** Calls the plugin's hook for `package` with a stand-in for Serverless, which takes a tenth of the CLI's time. */
export async function packageWithPlugin({ cwd, configuration }, corePlugins = [], commands = ["package"]) {
  const { default: Plugin } = await import("lambda-interceptors/serverless");
  const service = { package: {}, ...structuredClone(configuration) };
  service.getAllFunctions = () => Object.keys(service.functions);
  service.getFunction = (name) => service.functions[name];
  const aws = {
    getRuntime: (runtime) => runtime ?? service.provider.runtime,
    naming: { getNormalizedFunctionName: (name) => name[0].toUpperCase() + name.slice(1) },
  };
  const framework = {
    serviceDir: cwd,
    service,
    processedInput: { commands },
    classes: { Error },
    pluginManager: { plugins: corePlugins },
    getProvider: () => aws,
  };
  const [warnings, notices, details, progress] = [[], [], [], []];
  const into = (lines) => (line) => lines.push(line);
  const { hooks } = new Plugin(
    framework,
    { function: "main" },
    {
      log: { warning: into(warnings), notice: into(notices), info: into(details) },
      progress: { get: () => ({ update: into(progress), remove: () => progress.push("removed") }) },
    },
  );
  await hooks.initialize();
  const isOneFunction = commands[1] === "function";
  await hooks[isOneFunction ? "before:deploy:function:packageFunction" : "before:package:createDeploymentArtifacts"]();
  return { service, warnings, notices, details, progress };
}

/** The start of a Linux binary for a processor. */
export function binaryFor(processor) {
  const header = Buffer.concat([Buffer.from("\x7fELF"), Buffer.alloc(16)]);
  header.writeUInt16LE({ x64: 62, arm64: 183 }[processor], 18);
  return header;
}

/** The paths in a function's zip. */
export const pathsInZip = async ({ cwd }, name = "main") =>
  (await output("unzip", ["-Z1", join(cwd, ".serverless", `${name}.zip`)])).trim().split("\n");

/** Calls a packaged function as Lambda would find it in its zip, far from the service's own packages. */
export async function callZip({ cwd: serviceDir }, name, handler, event = {}) {
  const cwd = mkdtempSync(join(tmpdir(), "lambda-interceptors-zip-"));
  try {
    await output("unzip", ["-q", join(serviceDir, `.serverless/${name}.zip`), "-d", cwd]);
    const [path, exported] = handler.split(".");
    const file = ["", ".js", ".mjs", ".cjs"].map((end) => join(cwd, path + end)).find(existsSync);
    return await answerOf(file, event, exported);
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

/** Packages a service, and calls its function `main` from the zip. What the handler throws is the answer's `thrown`. */
export async function answerFromZip(service, event = {}, corePlugins = []) {
  const { service: packaged, warnings } = await packageWithPlugin(service, corePlugins);
  return { warnings, answer: await callZip(service, "main", packaged.functions.main.handler, event) };
}

/** The packages in a function's zip, by their folders in its node_modules. */
export async function packagesInZip(service, name) {
  const folders = (await pathsInZip(service, name)).map(
    (path) => /^node_modules\/((?:.*node_modules\/)?(@[^/]+\/)?[^/]+)/.exec(path)?.[1],
  );
  return [...new Set(folders.filter(Boolean))];
}

/** What an export of a file answers in a new process. What it throws, or the file does as it loads, is `thrown`. */
export const answerOf = (file, event = {}, name = "handler") =>
  inFreshProcess(
    `const answer = await import(${JSON.stringify(file)})
      .then((loaded) => (loaded.${name} ?? loaded.default.${name})(${JSON.stringify(event)}, {}))
      .catch((error) => ({ thrown: error.message }));
    process.stdout.write("\\n" + JSON.stringify(answer ?? null), () => process.exit());`,
    { cwd: dirname(file) },
  );
