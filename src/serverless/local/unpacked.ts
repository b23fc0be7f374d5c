// Unpacks a function's zip for `--packaged`, where Node can find nothing but what Lambda would have.
import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { isBuiltin } from "../../esbuild/lazy-builtins.js";
import { type FrameworkLog, SetupError } from "../framework.js";
import { foldersUpFrom, packageNameIn } from "../package/installed.js";
import { preloadsIn } from "../package/node-options.js";
import type { Planned } from "../package/planner.js";
import { unzip } from "../package/zip.js";

/** A new folder with no node_modules above it, which is removed when this process exits. */
function isolatedFolder(): string {
  const isIsolated = (folder: string) =>
    existsSync(folder) && !foldersUpFrom(realpathSync(folder)).some((above) => existsSync(join(above, "node_modules")));
  const parent = [tmpdir(), "/tmp", "/var/tmp", homedir()].find(isIsolated);
  if (!parent) throw new SetupError("--packaged needs a folder with no node_modules above it: set TMPDIR to one");
  const folder = realpathSync(mkdtempSync(join(parent, "lambda-interceptors-")));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** The packages that a function loads, and that the settings or its layers keep out of its zip. */
function providedNames({ entry: { target }, plan: { code, shipped } }: Planned): Set<string> {
  const { survey, files } = code;
  const namesIn = (paths: string[]) =>
    paths.filter((path) => /^[\w@][^:]*$/.test(path) && !isBuiltin(path)).map(packageNameIn);
  const imported = namesIn([...files].flatMap((file) => survey.edgesOf(file).map(({ specifier }) => specifier)));
  const needed = [...shipped.values()].flatMap(({ manifest }) => Object.keys(manifest.dependencies ?? {}));
  const preloaded = namesIn(preloadsIn(target.environment.NODE_OPTIONS));
  const listed = [...imported, ...needed, ...preloaded].filter((name) => survey.packages.isProvided(name));
  return new Set([...listed, ...(target.hasLayers ? preloaded : [])]);
}

/** Lends the function the service's copy of each package that it would get from a layer or from the runtime. */
function lendProvided(planned: Planned, taskRoot: string, log: FrameworkLog): void {
  for (const name of providedNames(planned)) {
    const link = join(taskRoot, "node_modules", name);
    if (existsSync(link)) continue;
    const installed = planned.plan.code.survey.packages.find(name);
    const fact = `${name} is not in the zip, so a layer or the runtime has to provide it.`;
    if (installed) {
      mkdirSync(dirname(link), { recursive: true });
      symlinkSync(installed.folder, link, "junction");
      log.notice?.(`${fact} This run takes it from the service.`);
    } else {
      log.warning(`${fact} For this run to have it, run npm install -D ${name}`);
    }
  }
}

/** Unpacks a function's zip, and gives the folder that stands for Lambda's /var/task. */
export function unpack(zipped: Buffer, planned: Planned, log: FrameworkLog): string {
  const folder = isolatedFolder();
  // Otherwise a package.json further up would say which module system the zip's scripts have.
  writeFileSync(join(folder, "package.json"), "{}");
  const taskRoot = join(folder, "task");
  for (const { path, contents, mode } of unzip(zipped)) {
    mkdirSync(dirname(join(taskRoot, path)), { recursive: true });
    writeFileSync(join(taskRoot, path), contents, { mode });
  }
  lendProvided(planned, taskRoot, log);
  return taskRoot;
}
