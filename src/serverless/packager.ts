import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join, relative } from "node:path";
import type { Bundle, Bundler } from "./bundler.js";
import { externalsOf, layOut } from "./externals.js";
import type { FrameworkLog, Serverless } from "./framework.js";
import { filesOf } from "./installed.js";
import type { NodeFunction } from "./node-function.js";
import { usageOf } from "./usage.js";
import { refuseLostRecords, wiringWarnings } from "./wiring.js";
import { type Compressed, compress, zip } from "./zip.js";

/** All that goes into one function's zip. */
interface Contents {
  target: NodeFunction;
  bundle: Bundle;
  /** The files on disk, by their paths in the zip. */
  copies: Map<string, string>;
}

/** Serverless's own plugin for `package`. */
interface PatternResolver {
  resolveFilePathsFromPatterns(patterns: { include: string[]; exclude: string[] }): Promise<string[]>;
}

/** Maps a list a few items at a time. */
async function inGroups<Item, Result>(items: readonly Item[], map: (item: Item) => Promise<Result>): Promise<Result[]> {
  const size = 2 * availableParallelism();
  const results: Result[] = [];
  for (let start = 0; start < items.length; start += size) {
    results.push(...(await Promise.all(items.slice(start, start + size).map(map))));
  }
  return results;
}

/** Makes one zip for each function. */
export class Packager {
  readonly #serverless: Serverless;
  readonly #bundler: Bundler;
  readonly #log: FrameworkLog;
  /** Functions often share their external packages and their patterns. */
  readonly #compressed = new Map<string, Promise<Compressed>>();
  readonly #matches = new Map<string, Promise<string[]>>();

  constructor(serverless: Serverless, bundler: Bundler, log: FrameworkLog) {
    this.#serverless = serverless;
    this.#bundler = bundler;
    this.#log = log;
  }

  /** Bundles and checks every function, and only then writes the zips. */
  async package(targets: readonly NodeFunction[]): Promise<void> {
    const prepared = await inGroups(targets, (target) => this.#prepare(target));
    await inGroups(prepared, (contents) => this.#write(contents));
  }

  async #prepare(target: NodeFunction): Promise<Contents> {
    const bundler = this.#bundler;
    const { serviceDir, settings } = bundler;
    const usage = settings.checks || settings.preload ? await usageOf(target, bundler) : undefined;
    if (usage && settings.checks) {
      refuseLostRecords(target, usage, this.#serverless);
      for (const warning of wiringWarnings(target, usage, this.#serverless)) this.#log.warning(warning);
    }
    // The zip's root stands for the service's folder, so that source maps name files as the user does.
    const bundle = await bundler.build(
      target,
      bundler.optionsFor(target, serviceDir, settings.preload && usage?.importsLibrary),
    );

    const copies = new Map<string, string>();
    for (const file of await this.#filesInPatterns(target))
      copies.set(file.replace(/^(\.\.?\/)+/, ""), join(serviceDir, file));
    for (const [place, { folder }] of layOut(target, externalsOf(target, bundle, bundler))) {
      for (const file of filesOf(folder)) copies.set(place + file, join(folder, file));
    }
    return { target, bundle, copies };
  }

  /** The files that `package.patterns` asks for, such as templates and certificates. */
  async #filesInPatterns({ section }: NodeFunction): Promise<string[]> {
    const { service, pluginManager } = this.#serverless;
    const include = [...(service.package.patterns ?? []), ...(section.package?.patterns ?? [])];
    if (include.every((pattern) => pattern.startsWith("!"))) return [];
    const resolver = pluginManager.plugins.find(
      (plugin) => "resolveFilePathsFromPatterns" in plugin,
    ) as PatternResolver;
    const key = JSON.stringify(include);
    const matches = this.#matches.get(key) ?? resolver.resolveFilePathsFromPatterns({ include, exclude: ["**"] });
    this.#matches.set(key, matches);
    return matches.catch((error) => (error?.code === "NO_MATCHED_FILES" ? [] : Promise.reject(error)));
  }

  async #write({ target, bundle, copies }: Contents): Promise<void> {
    const { serviceDir } = this.#bundler;
    const files = new Map<string, Compressed>();
    for (const [path, source] of copies) files.set(path, await this.#compressFile(source));
    // Lambda would load a source file with the handler's name before the bundle.
    for (const extension of [".js", ".mjs"]) files.delete(target.modulePath + extension);
    for (const { path, contents } of bundle.files) {
      files.set(relative(serviceDir, path).replaceAll("\\", "/"), await compress(contents));
    }

    const artifact = join(serviceDir, ".serverless", `${target.name}.zip`);
    mkdirSync(join(serviceDir, ".serverless"), { recursive: true });
    writeFileSync(artifact, zip(files));
    target.section.handler = [target.modulePath, ...target.exportPath].join(".");
    target.section.package = { ...target.section.package, individually: true, artifact };
  }

  #compressFile(path: string): Promise<Compressed> {
    const compressed = this.#compressed.get(path) ?? compress(readFileSync(path), (statSync(path).mode & 0o100) !== 0);
    this.#compressed.set(path, compressed);
    return compressed;
  }
}
