import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join, posix, relative } from "node:path";
import type { SdkImports } from "../../esbuild/small-sdk.js";
import { type FrameworkLog, type Serverless, SetupError } from "../framework.js";
import type { NodeFunction } from "../node-function.js";
import { cureForUnreadReports } from "../reports.js";
import { wiringWarnings } from "../wiring.js";
import { LibraryParts } from "./bundle-contents.js";
import { BundleWarnings } from "./bundle-warnings.js";
import type { Bundle, Bundler, Destination } from "./bundler.js";
import { externalsOf, layOut } from "./externals.js";
import { type Compressed, compress, zip } from "./zip.js";
import { pathInZip, ZipFiles } from "./zip-files.js";

/** All that goes into one function's zip. */
interface Contents {
  target: NodeFunction;
  bundle: Bundle;
  /** Where the bundle is in the zip, with no extension. */
  modulePath: string;
  /** The files on disk, by their paths in the zip. */
  copies: Map<string, string>;
}

const megabyte = 2 ** 20;
const maxUnzippedMegabytes = 250;
const maxUploadMegabytes = 50;
const howToShrink =
  "Leave files out with a negated pattern in package.patterns, or bundle more of its external packages";

/** Maps a list a few items at a time. */
async function inGroups<Item, Result>(items: readonly Item[], map: (item: Item) => Promise<Result>): Promise<Result[]> {
  const size = 2 * availableParallelism();
  const results: Result[] = [];
  for (let start = 0; start < items.length; start += size) {
    results.push(...(await Promise.all(items.slice(start, start + size).map(map))));
  }
  return results;
}

function refuseOversized({ target, bundle, copies }: Contents): void {
  let bytes = 0;
  for (const { contents } of bundle.files) bytes += contents.length;
  for (const file of copies.values()) bytes += statSync(file).size;
  if (bytes <= maxUnzippedMegabytes * megabyte) return;
  throw new SetupError(
    `Function ${target.name} unzips to ${Math.ceil(bytes / megabyte)} MB, and Lambda takes ${maxUnzippedMegabytes} MB. ${howToShrink}`,
  );
}

/** Makes one zip for each function. */
export class Packager {
  readonly #serverless: Serverless;
  readonly #bundler: Bundler;
  readonly #log: FrameworkLog;
  readonly #files: ZipFiles;
  readonly #warnings: BundleWarnings;
  /** Functions often share their external packages. */
  readonly #compressed = new Map<string, Promise<Compressed>>();
  readonly #sdkImports: SdkImports = new Map();

  constructor(serverless: Serverless, bundler: Bundler, log: FrameworkLog) {
    this.#serverless = serverless;
    this.#bundler = bundler;
    this.#log = log;
    this.#files = new ZipFiles(serverless);
    this.#warnings = new BundleWarnings(bundler);
  }

  /** Bundles and checks every function, and only then writes the zips. `isDirectUpload` says that they bypass S3. */
  async package(targets: readonly NodeFunction[], isDirectUpload: boolean): Promise<void> {
    const prepared = await inGroups(targets, (target) => this.#prepare(target));
    this.#warnings.show(this.#log);
    await inGroups(prepared, (contents) => this.#write(contents, isDirectUpload));
  }

  async #prepare(target: NodeFunction): Promise<Contents> {
    const bundler = this.#bundler;
    const { serviceDir, settings } = bundler;
    const cure = settings.checks ? cureForUnreadReports(target, this.#serverless) : undefined;
    const folder = posix.dirname(target.modulePath);
    const destination: Destination = {
      // The zip's root stands for the service's folder, so that source maps name files as the user does.
      outdir: join(serviceDir, folder),
      name: posix.basename(target.modulePath),
      placeOf: (file) => posix.relative(`/${folder}`, `/${pathInZip(relative(serviceDir, file))}`),
      hasUnreadReports: cure !== undefined,
      sdkImports: this.#sdkImports,
    };
    const first = await bundler.build(target, destination);
    const parts = new LibraryParts(first, serviceDir);
    const copies = await this.#files.of(target, layOut(target, externalsOf(target, first, bundler)));

    const modulePath = this.#unhiddenPath(target, copies);
    const preloads = settings.preload && parts.hasAny;
    const isFinal = !preloads && modulePath === target.modulePath;
    const name = posix.basename(modulePath);
    const bundle = isFinal ? first : await bundler.build(target, { ...destination, name, preloads });

    await this.#warnings.add(target, bundle);
    const warnings = settings.checks ? wiringWarnings(target, parts, cure, this.#serverless) : [];
    for (const warning of warnings) this.#log.warning(warning);
    const contents = { target, bundle, modulePath, copies };
    refuseOversized(contents);
    return contents;
  }

  /** Lambda tries a handler's bare name before it adds an extension, so a folder or a file of that name hides the bundle. */
  #unhiddenPath({ name, modulePath }: NodeFunction, copies: ReadonlyMap<string, string>): string {
    if (![...copies.keys()].some((path) => `${path}/`.startsWith(`${modulePath}/`))) return modulePath;
    const renamed = `${modulePath}-bundle`;
    this.#log.warning(
      `Function ${name} ships a folder or file named ${modulePath}, which Lambda would take for its handler, so its bundle is named ${renamed}.`,
    );
    return renamed;
  }

  async #write({ target, bundle, modulePath, copies }: Contents, isDirectUpload: boolean): Promise<void> {
    const { serviceDir } = this.#bundler;
    const files = new Map<string, Compressed>();
    for (const [path, source] of copies) files.set(path, await this.#compressFile(source));
    // Lambda would load a source file with the handler's name before the bundle.
    for (const extension of [".js", ".mjs"]) files.delete(modulePath + extension);
    for (const { path, contents } of bundle.files) {
      files.set(pathInZip(relative(serviceDir, path)), await compress(contents));
    }

    const zipped = zip(files);
    if (isDirectUpload && zipped.length > maxUploadMegabytes * megabyte) {
      throw new SetupError(
        `The zip of function ${target.name} has ${Math.ceil(zipped.length / megabyte)} MB, and deploy function can upload ${maxUploadMegabytes} MB. Run serverless deploy, which uploads through S3`,
      );
    }
    // A relative path, so that a package which was made in one folder deploys from another.
    const artifact = join(".serverless", `${target.name}.zip`);
    mkdirSync(join(serviceDir, ".serverless"), { recursive: true });
    writeFileSync(join(serviceDir, artifact), zipped);
    target.section.handler = [modulePath, ...target.exportPath].join(".");
    target.section.package = { ...target.section.package, individually: true, artifact };
  }

  #compressFile(path: string): Promise<Compressed> {
    let compressed = this.#compressed.get(path);
    if (!compressed) {
      // Windows has no execute bit to read, so there any file may be a program.
      const isExecutable = process.platform === "win32" || (statSync(path).mode & 0o100) !== 0;
      compressed = compress(readFileSync(path), isExecutable);
      this.#compressed.set(path, compressed);
    }
    return compressed;
  }
}
