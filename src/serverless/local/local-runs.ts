// Bundles for `invoke local` and `offline`, which load a handler from disk.

import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { pathToFileURL } from "node:url";
import type { BuildOptions, BuildResult, Plugin } from "esbuild";
import type { FrameworkLog, Serverless } from "../framework.js";
import type { NodeFunction } from "../node-function.js";
import { BundleWarnings } from "../package/bundle-warnings.js";
import type { Bundle, Bundler, Destination } from "../package/bundler.js";
import { externalsOf } from "../package/externals.js";
import { cureForUnreadReports } from "../reports.js";
import type { LocalFunction } from "./load-handler.js";

/** In the service's folder. It has one folder for each process, so that commands can run side by side. */
export const localFolder = ".interceptors";

/** What the command's flags have asked for. */
export type RunOptions = Pick<LocalFunction, "trace" | "hasNoTimeout" | "sends">;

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
  /** What each function was bundled with. */
  readonly #prepared = new Map<NodeFunction, BuildOptions>();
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
    const warnings = new BundleWarnings(this.#bundler);
    for (const target of targets) {
      const folder = this.#folderOf(target);
      const bundle = await this.#bundler.build(target, this.#destinationOf(target));
      this.#prepared.set(target, bundle.options);
      await warnings.add(target, bundle);
      this.#publish(target, bundle);
      writeFileSync(join(folder, "package.json"), '{ "type": "commonjs" }\n');
      const { name, exportPath, nodeVersion, timeoutSeconds } = target;
      const local = { name, folder, exportPath, nodeVersion, timeoutMs: timeoutSeconds * 1000, ...options };
      writeFileSync(join(folder, "loader.js"), loaderFileFor(local));
      target.section.handler = posix.join(localFolder, `${process.pid}`, target.name, "loader.handler");
    }
    warnings.show(this.#log);
  }

  /** Bundles each prepared function again whenever one of its files changes. */
  async watch(): Promise<void> {
    for (const [target, options] of this.#prepared) {
      const onEnd = (result: BuildResult) => this.#takeRebuild(target, options, result);
      const publishing: Plugin = { name: "publish", setup: (build) => build.onEnd(onEnd) };
      const plugins = [...(options.plugins ?? []), publishing];
      const context = await this.#bundler.esbuild.context({ ...options, plugins });
      this.#watching.push(context);
      await context.watch();
    }
  }

  /** Stops watching. */
  async stop(): Promise<void> {
    await Promise.all(this.#watching.splice(0).map((context) => context.dispose()));
  }

  #folderOf({ name }: NodeFunction): string {
    return join(this.#bundler.serviceDir, localFolder, `${process.pid}`, name);
  }

  #destinationOf(target: NodeFunction): Destination {
    const { checks } = this.#bundler.settings;
    return {
      outdir: this.#folderOf(target),
      name: "bundle",
      // In the zip, the files of `package.patterns` lie around the bundle as they lie around its source here.
      placeOf: (file) => file,
      hasUnreadReports: checks && cureForUnreadReports(target, this.#serverless) !== undefined,
      options: {
        target: `node${process.versions.node}`,
        // A new name for new code, since Node never forgets a module that it has imported.
        entryNames: "[name]-[hash]",
        // A bundled package is told the handler's folder, as it is in the zip.
        define: { __dirname: JSON.stringify(dirname(target.file)) },
      },
    };
  }

  async #takeRebuild(target: NodeFunction, options: BuildOptions, result: BuildResult): Promise<void> {
    try {
      this.#publish(target, await this.#bundler.bundleFrom(target, options, result));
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
