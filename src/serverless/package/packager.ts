import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join, posix, relative } from "node:path";
import { type FrameworkLog, type Serverless, SetupError } from "../framework.js";
import type { NodeFunction } from "../node-function.js";
import { cureForUnreadReports } from "../reports.js";
import { wiringWarnings } from "../wiring.js";
import { checkBinaries } from "./binary-checks.js";
import { LibraryParts } from "./bundle-contents.js";
import { bundleWarnings } from "./bundle-warnings.js";
import type { Bundler } from "./bundler.js";
import { type Bundle, buildBundles, type Destination } from "./bundles.js";
import { inTurns } from "./in-turns.js";
import { type Planned, Planner, type Wanted } from "./planner.js";
import { remembered } from "./remembered.js";
import { reportShipped } from "./shipped-report.js";
import { type Compressed, compress, zip } from "./zip.js";
import { megabyte, missingFileWarnings, missingPreloadWarnings, refuseOversized } from "./zip-checks.js";
import { pathInZip, placeInZip, ZipFiles } from "./zip-files.js";

/** All that goes into one function's zip. */
export interface Contents {
  bundle: Bundle;
  /** Where the bundle is in the zip, with no extension. */
  modulePath: string;
  /** The files on disk, by their paths in the zip. */
  copies: Map<string, string>;
}

const maxUploadMegabytes = 50;

/** Makes one zip for each function. */
export class Packager {
  readonly #serverless: Serverless;
  readonly #bundler: Bundler;
  readonly #log: FrameworkLog;
  readonly #showProgress: (text: string) => void;
  readonly #files: ZipFiles;
  /** Functions often share their shipped packages. */
  readonly #compressFile = remembered((path: string) => {
    // Windows has no execute bit to read, so there any file may be a program.
    const isExecutable = process.platform === "win32" || (statSync(path).mode & 0o100) !== 0;
    return compress(readFileSync(path), isExecutable);
  });
  /** They also share the chunks of the SDK. */
  readonly #compressBuilt = remembered((contents: Uint8Array) => compress(contents));

  constructor(serverless: Serverless, bundler: Bundler, log: FrameworkLog, showProgress: (text: string) => void) {
    this.#serverless = serverless;
    this.#bundler = bundler;
    this.#log = log;
    this.#showProgress = showProgress;
    this.#files = new ZipFiles(serverless);
  }

  /** Bundles and checks every function, and only then writes the zips. `isDirectUpload` says that they bypass S3. */
  async package(targets: readonly NodeFunction[], isDirectUpload: boolean): Promise<void> {
    let written = 0;
    await inTurns(await this.prepare(targets), async (contents) => {
      await this.#write(contents, isDirectUpload);
      this.#showProgress(`Zipping functions (${++written} of ${targets.length})`);
    });
  }

  /** Plans, checks and bundles the functions, and says what it has found. */
  async prepare(targets: readonly NodeFunction[]): Promise<Contents[]> {
    const bundler = this.#bundler;
    this.#showProgress("Reading the code of the functions");
    const functions = await new Planner(bundler).plan(await inTurns(targets, (target) => this.#wanted(target)));
    const warnings = (await inTurns(functions, (planned) => this.#check(planned))).flat();

    const onBuilt = (count: number) => this.#showProgress(`Bundling functions (${count} of ${targets.length})`);
    const shipping = new Map<NodeFunction, Omit<Contents, "bundle">>();
    for (const { entry, plan } of functions) {
      const copies = await this.#files.of(entry.target, plan);
      shipping.set(entry.target, { copies, modulePath: this.#unhiddenPath(entry.target, copies) });
    }
    const shippingOf = ({ entry }: Planned) => shipping.get(entry.target) as Omit<Contents, "bundle">;
    const destination: Destination = {
      // The zip's root stands for the service's folder, so that source maps name files as the user does.
      root: bundler.serviceDir,
      folderOf: ({ entry }) => posix.dirname(entry.target.modulePath),
      nameOf: (planned) => posix.basename(shippingOf(planned).modulePath),
      placeOf: placeInZip,
      splitsSdk: true,
    };
    onBuilt(0);
    const bundles = await buildBundles(bundler, functions, destination, onBuilt);

    for (const warning of new Set([...warnings, ...(await bundleWarnings(bundles, bundler))]))
      this.#log.warning(warning);
    reportShipped(
      functions.map(({ plan }) => plan),
      this.#log,
    );
    for (const bundle of bundles) refuseOversized(bundle, shippingOf(bundle).copies);
    return bundles.map((bundle) => ({ bundle, ...shippingOf(bundle) }));
  }

  /** The bytes of a function's zip. */
  async zip({ bundle, modulePath, copies }: Contents): Promise<Buffer> {
    const files = new Map<string, Compressed>();
    await inTurns([...copies], async ([path, source]) => files.set(path, await this.#compressFile(source)));
    // Lambda would load a source file with the handler's name before the bundle.
    for (const extension of [".js", ".mjs"]) files.delete(modulePath + extension);
    for (const { path, contents } of bundle.files) {
      files.set(pathInZip(relative(this.#bundler.serviceDir, path)), await this.#compressBuilt(contents));
    }
    return zip(files);
  }

  #cureForUnreadReports(target: NodeFunction): string | undefined {
    return this.#bundler.settings.checks ? cureForUnreadReports(target, this.#serverless) : undefined;
  }

  async #wanted(target: NodeFunction): Promise<Wanted> {
    const hasUnreadReports = this.#cureForUnreadReports(target) !== undefined;
    return {
      target,
      hasUnreadReports,
      mayPreload: this.#bundler.settings.preload,
      inZip: await this.#files.matchedFor(target),
    };
  }

  /** Refuses a function that cannot run on Lambda, and gives the warnings about one that may not. */
  async #check(planned: Planned): Promise<string[]> {
    const {
      entry: { target },
      plan,
    } = planned;
    const parts = new LibraryParts(plan);
    return [
      ...(await checkBinaries(target, plan)),
      ...missingFileWarnings(planned, await this.#files.matchedFor(target), this.#files.patternsOf(target)),
      ...missingPreloadWarnings(planned),
      ...(this.#bundler.settings.checks
        ? wiringWarnings(target, parts, this.#cureForUnreadReports(target), this.#serverless)
        : []),
    ];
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

  async #write(contents: Contents, isDirectUpload: boolean): Promise<void> {
    const { serviceDir } = this.#bundler;
    const { target } = contents.bundle.entry;
    const zipped = await this.zip(contents);
    if (isDirectUpload && zipped.length > maxUploadMegabytes * megabyte) {
      throw new SetupError(
        `The zip of function ${target.name} has ${Math.ceil(zipped.length / megabyte)} MB, and deploy function can upload ${maxUploadMegabytes} MB. Run serverless deploy, which uploads through S3`,
      );
    }
    // A relative path, so that a package which was made in one folder deploys from another.
    const artifact = join(".serverless", `${target.name}.zip`);
    mkdirSync(join(serviceDir, ".serverless"), { recursive: true });
    writeFileSync(join(serviceDir, artifact), zipped);
    target.section.handler = [contents.modulePath, ...target.deployedPath].join(".");
    target.section.package = { ...target.section.package, individually: true, artifact };
  }
}
