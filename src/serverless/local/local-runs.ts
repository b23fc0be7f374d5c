// Bundles for `invoke local` and `offline`, which load a handler from disk.

import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, posix, relative } from "node:path";
import { pathToFileURL } from "node:url";
import type { Plugin } from "esbuild";
import type { FrameworkLog, Serverless } from "../framework.js";
import type { NodeFunction } from "../node-function.js";
import { bundleWarnings } from "../package/bundle-warnings.js";
import type { Bundler } from "../package/bundler.js";
import { type Bundle, buildBundles } from "../package/bundles.js";
import { type Contents, Packager } from "../package/packager.js";
import { Planner, type Wanted } from "../package/planner.js";
import { cureForUnreadReports } from "../reports.js";
import type { LocalFunction } from "./local-function.js";
import { unpack } from "./unpacked.js";

/** In the service's folder. It has one folder for each process, so that commands can run side by side. */
export const localFolder = ".interceptors";

/** What the command's flags have asked for. */
export type RunOptions = Pick<LocalFunction, "trace" | "hasNoTimeout" | "sends" | "isStrict">;

/** The file that Serverless takes for the handler's. It requires the CommonJS build, whichever one this is. */
function loaderFileFor(local: LocalFunction): string {
  const loader = join(import.meta.dirname, "../../../cjs/serverless/local/loader.js");
  return `exports.handler = require(${JSON.stringify(loader)}).loaderFor(${JSON.stringify(local)});\n`;
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as { code?: string }).code === "EPERM";
  }
}

/** This process's bundles. They are removed when it exits. */
export class LocalRuns {
  readonly #serverless: Serverless;
  readonly #bundler: Bundler;
  readonly #log: FrameworkLog;
  readonly #watching: { dispose(): Promise<void> }[] = [];

  constructor(serverless: Serverless, bundler: Bundler, log: FrameworkLog) {
    this.#serverless = serverless;
    this.#bundler = bundler;
    this.#log = log;
    const root = join(bundler.serviceDir, localFolder);
    const remove = (name: string) => rmSync(join(root, name), { recursive: true, force: true });
    mkdirSync(root, { recursive: true });
    writeFileSync(join(root, ".gitignore"), "*\n");
    for (const name of readdirSync(root)) if (/^\d+$/.test(name) && !isRunning(Number(name))) remove(name);
    process.on("exit", () => remove(`${process.pid}`));
  }

  /** Bundles each function, and points its handler at the bundle. */
  async prepare(targets: readonly NodeFunction[], options: RunOptions): Promise<void> {
    const bundles = await this.#build(targets);
    for (const warning of await bundleWarnings(bundles, this.#bundler)) this.#log.warning(warning);
    for (const target of targets) this.#takeOver(target, options);
  }

  /** Packages a function as `package` would, and points its handler at the unpacked zip. */
  async preparePackaged(target: NodeFunction, options: RunOptions): Promise<void> {
    const packager = new Packager(this.#serverless, this.#bundler, this.#log, () => {});
    const [contents] = (await packager.prepare([target])) as [Contents];
    const taskRoot = unpack(await packager.zip(contents), contents.bundle, this.#log);
    const inZip = relative(this.#bundler.serviceDir, contents.bundle.files[0].path);
    this.#pointAt(target, { url: pathToFileURL(join(taskRoot, inZip)).href });
    this.#takeOver(target, { ...options, taskRoot, folderInZip: dirname(inZip) });
  }

  /** Prepares the functions, and then plans and bundles each one afresh whenever one of its files changes. */
  async prepareAndWatch(targets: readonly NodeFunction[], options: RunOptions): Promise<void> {
    // Watching starts first, so that no edit is missed, and a rebuild waits for the first build.
    const planner = new Planner(this.#bundler);
    const prepared: Promise<void> = Promise.all(
      targets.map((target) =>
        this.#watch(target, planner, () =>
          prepared.then(
            () => this.#rebuild(target),
            () => {},
          ),
        ),
      ),
    ).then(() => this.prepare(targets, options));
    await prepared.catch((error) => this.stop().then(() => Promise.reject(error)));
  }

  /** Stops watching. */
  async stop(): Promise<void> {
    await Promise.all(this.#watching.splice(0).map((context) => context.dispose()));
  }

  /** Ends once esbuild has read the function's files, and so will notice a change. */
  async #watch(target: NodeFunction, planner: Planner, onChange: () => Promise<void>): Promise<void> {
    const options = await planner.optionsToWatch(this.#wanted(target));
    let onEnd: () => unknown;
    const firstBuild = new Promise<void>((resolve) => {
      onEnd = () => {
        onEnd = onChange;
        resolve();
      };
    });
    const telling: Plugin = { name: "telling", setup: (build) => build.onEnd(async () => void (await onEnd())) };
    const context = await this.#bundler.esbuild.context({ ...options, plugins: [...(options.plugins ?? []), telling] });
    this.#watching.push(context);
    await context.watch();
    await firstBuild;
  }

  /** Gives Serverless our loader for the function's handler. */
  #takeOver(target: NodeFunction, options: Partial<LocalFunction>): void {
    const folder = this.#folderOf(target);
    const { name, deployedPath: exportPath, nodeVersion, timeoutSeconds, hasLayers } = target;
    const { serviceDir } = this.#bundler;
    const local = { name, folder, serviceDir, exportPath, nodeVersion, timeoutMs: timeoutSeconds * 1000, hasLayers };
    writeFileSync(join(folder, "package.json"), '{ "type": "commonjs" }\n');
    writeFileSync(join(folder, "loader.js"), loaderFileFor({ ...local, ...options }));
    target.section.handler = posix.join(localFolder, `${process.pid}`, name, "loader.handler");
  }

  #folderOf({ name }: NodeFunction): string {
    return join(this.#bundler.serviceDir, localFolder, `${process.pid}`, name);
  }

  #wanted(target: NodeFunction): Wanted {
    const hasUnreadReports =
      this.#bundler.settings.checks && cureForUnreadReports(target, this.#serverless) !== undefined;
    return { target, hasUnreadReports, mayPreload: false, inZip: [] };
  }

  async #build(targets: readonly NodeFunction[]): Promise<Bundle[]> {
    const functions = await new Planner(this.#bundler).plan(targets.map((target) => this.#wanted(target)));
    const bundles = await buildBundles(this.#bundler, functions, {
      root: join(this.#bundler.serviceDir, localFolder, `${process.pid}`),
      folderOf: ({ entry }) => entry.target.name,
      // A new name for new code, since Node never forgets a module that it has imported.
      nameOf: (_, code) => `bundle-${createHash("sha256").update(code).digest("hex").slice(0, 12)}`,
      // Nothing is copied, so each file is where its source is.
      placeOf: (file) => file,
      splitsSdk: false,
      options: { target: `node${process.versions.node}` },
    });
    for (const bundle of bundles) this.#publish(bundle);
    return bundles;
  }

  async #rebuild(target: NodeFunction): Promise<void> {
    try {
      await this.#build([target]);
    } catch (error) {
      // Requests fail from now on, since the last good bundle would pass for the edited code.
      const { message } = error as Error;
      this.#pointAt(target, { error: message });
      this.#log.error(message);
    }
  }

  #publish({ entry: { target }, plan, files }: Bundle): void {
    for (const { path, contents } of files) {
      // Names have a hash of the contents, and a function may be reading the file.
      if (existsSync(path)) continue;
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, contents);
    }
    // Under pnpm, a package that only a dependency uses cannot be found from the service's folder.
    for (const [place, { name, folder }] of plan.shipped) {
      if (place !== `node_modules/${name}/`) continue;
      const link = join(this.#folderOf(target), "node_modules", name);
      mkdirSync(dirname(link), { recursive: true });
      rmSync(link, { force: true });
      symlinkSync(folder, link, "junction");
    }
    this.#pointAt(target, { url: pathToFileURL(files[0].path).href });
  }

  #pointAt(target: NodeFunction, latest: { url: string } | { error: string }): void {
    const file = join(this.#folderOf(target), "latest.json");
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(`${file}.new`, JSON.stringify(latest));
    renameSync(`${file}.new`, file);
  }
}
