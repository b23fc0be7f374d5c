// Bundles for `invoke local` and `offline`, which load a handler from disk.
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { pathToFileURL } from "node:url";
import type { BuildOptions, BuildResult } from "esbuild";
import type { Bundle, Bundler } from "./bundler.js";
import { externalsOf } from "./externals.js";
import type { FrameworkLog } from "./framework.js";
import type { NodeFunction } from "./node-function.js";

/** In the service's folder. It has one folder for each process, so that commands can run side by side. */
export const localFolder = ".interceptors";

/**
 * Serverless loads a handler once, with `require()`, which takes no ES module with a top-level `await`. So it gets this file,
 * which imports whichever bundle is the latest.
 */
const loaderFor = (exportPath: readonly string[]) => `process.setSourceMapsEnabled(true);
exports.handler = async (...parameters) => {
  const { url, error } = JSON.parse(require("node:fs").readFileSync(__dirname + "/latest.json", "utf8"));
  if (error) throw new Error(error);
  const loaded = await import(url);
  const handler = ${JSON.stringify(exportPath)}.reduce((owner, name) => owner?.[name], url.endsWith(".cjs") ? loaded.default : loaded);
  if (typeof handler !== "function") throw new TypeError(${JSON.stringify(`The export ${exportPath.join(".")} is not a function. For a router, export its handler.`)});
  const result = handler(...parameters);
  const answersByCallback = result === undefined && handler.length > 2;
  return answersByCallback ? new Promise(() => {}) : result;
};
`;

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as { code?: string }).code === "EPERM";
  }
}

/** This process's bundles. They are removed when it exits. */
export class LocalRuns {
  readonly #bundler: Bundler;
  readonly #log: FrameworkLog;
  readonly #watching: { dispose(): Promise<void> }[] = [];

  constructor(bundler: Bundler, log: FrameworkLog) {
    this.#bundler = bundler;
    this.#log = log;
    const root = join(bundler.serviceDir, localFolder);
    const remove = (name: string) => rmSync(join(root, name), { recursive: true, force: true });
    mkdirSync(root, { recursive: true });
    writeFileSync(join(root, ".gitignore"), "*\n");
    for (const name of readdirSync(root)) if (/^\d+$/.test(name) && !isRunning(Number(name))) remove(name);
    process.on("exit", () => remove(`${process.pid}`));
  }

  /** Bundles a function, and points its handler at the bundle. */
  async prepare(target: NodeFunction): Promise<void> {
    const folder = this.#folderOf(target);
    this.#publish(target, await this.#bundler.build(target, this.#optionsFor(target)));
    writeFileSync(join(folder, "package.json"), '{ "type": "commonjs" }\n');
    writeFileSync(join(folder, "loader.js"), loaderFor(target.exportPath));
    target.section.handler = posix.join(localFolder, `${process.pid}`, target.name, "loader.handler");
  }

  /** Bundles a prepared function again whenever one of its files changes. */
  async watch(target: NodeFunction): Promise<void> {
    const options = this.#optionsFor(target);
    const onEnd = (result: BuildResult) => this.#takeRebuild(target, result);
    const plugins = [
      ...(options.plugins ?? []),
      { name: "publish", setup: (build) => build.onEnd(onEnd) },
    ] satisfies BuildOptions["plugins"];
    const context = await this.#bundler.esbuild.context({ ...options, plugins });
    this.#watching.push(context);
    await context.watch();
  }

  /** Stops watching. */
  async stop(): Promise<void> {
    await Promise.all(this.#watching.splice(0).map((context) => context.dispose()));
  }

  #folderOf({ name }: NodeFunction): string {
    return join(this.#bundler.serviceDir, localFolder, `${process.pid}`, name);
  }

  #optionsFor(target: NodeFunction): BuildOptions {
    const options = this.#bundler.optionsFor(target, this.#folderOf(target));
    return {
      ...options,
      target: `node${process.versions.node}`,
      // A new name for new code, since Node never forgets a module that it has imported.
      entryNames: "bundle-[hash]",
      // In the zip, the files of `package.patterns` lie around the bundle as they lie around its source here.
      define: { ...options.define, __dirname: JSON.stringify(dirname(target.file)) },
    };
  }

  async #takeRebuild(target: NodeFunction, result: BuildResult): Promise<void> {
    try {
      this.#publish(target, await this.#bundler.bundleFrom(target, result));
    } catch (error) {
      // Requests fail from now on, since the last good bundle would pass for the edited code.
      const { message } = error as Error;
      this.#pointAt(target, { error: message });
      this.#log.error(message);
    }
  }

  #publish(target: NodeFunction, bundle: Bundle): void {
    for (const { path, contents } of bundle.files) {
      // Names have a hash of the contents, and a function may be reading the file.
      if (existsSync(path)) continue;
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, contents);
    }
    // Under pnpm, a package that only a dependency uses cannot be found from the service's folder.
    for (const { name, folder } of externalsOf(target, bundle, this.#bundler)) {
      const link = join(this.#folderOf(target), "node_modules", name);
      mkdirSync(dirname(link), { recursive: true });
      if (!existsSync(link)) symlinkSync(folder, link, "junction");
    }
    const entry = bundle.files.find(({ path }) => /[\\/]bundle-\w+\.[cm]js$/.test(path));
    this.#pointAt(target, { url: pathToFileURL(entry?.path ?? "").href });
  }

  #pointAt(target: NodeFunction, latest: { url: string } | { error: string }): void {
    const file = join(this.#folderOf(target), "latest.json");
    writeFileSync(`${file}.new`, JSON.stringify(latest));
    renameSync(`${file}.new`, file);
  }
}
