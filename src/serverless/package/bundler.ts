import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import type { BuildOptions, Message, Metafile, OutputFile } from "esbuild";
import { isCommonJs } from "../../esbuild/ask-esbuild.js";
import { optionsWith } from "../../esbuild/bundle-options.js";
import type { SdkImports } from "../../esbuild/small-sdk.js";
import { SetupError } from "../framework.js";
import type { NodeFunction } from "../node-function.js";
import type { Settings } from "../settings.js";
import { buildError, missingExport } from "./build-errors.js";
import { type EntryTasks, entryName, entryPlugin, type Formats, lacksCommonJsExport } from "./entry.js";
import { refuseBundledNativeModules } from "./native-modules.js";
import { withSourcePlaces } from "./source-places.js";

type Esbuild = typeof import("esbuild");

/** One function's bundle, in memory. */
export interface Bundle {
  files: OutputFile[];
  metafile: Metafile;
  warnings: Message[];
  /** What it was built with. */
  options: BuildOptions;
}

/** What differs between a bundle for a zip and one for a local run. */
export interface Destination extends EntryTasks {
  outdir: string;
  /** The name of the entry's file, with no extension. */
  name: string;
  /** Where one of the user's files lies when the bundle runs: an absolute path, or one from `outdir`. */
  placeOf(file: string): string;
  /** Shared by the functions of one package. A local run has none, since packages may change while it watches. */
  sdkImports?: SdkImports;
  /** Laid over all other options. */
  options?: BuildOptions;
}

/** What esbuild gives for a build that has worked or failed. */
interface Outcome {
  errors: Message[];
  warnings: Message[];
  outputFiles?: OutputFile[] | undefined;
  metafile?: Metafile | undefined;
}

/** The ids of esbuild's notices that a file is loaded by a name which it cannot know. They are off by default. */
export const computedLoads = ["unsupported-require-call", "unsupported-dynamic-import", "require-resolve-not-external"];

/** Bundles the functions of one service. */
export class Bundler {
  readonly esbuild: Esbuild;
  readonly serviceDir: string;
  readonly settings: Settings;

  /** Finds esbuild, which is an optional peer. */
  static async load(serviceDir: string, settings: Settings): Promise<Bundler> {
    try {
      return new Bundler(createRequire(join(serviceDir, "package.json"))("esbuild"), serviceDir, settings);
    } catch {
      const esbuild = await import("esbuild").catch(() => undefined);
      if (!esbuild) throw new SetupError("esbuild is not installed: run npm install -D esbuild");
      return new Bundler(esbuild, serviceDir, settings);
    }
  }

  private constructor(esbuild: Esbuild, serviceDir: string, settings: Settings) {
    this.esbuild = esbuild;
    this.serviceDir = serviceDir;
    this.settings = settings;
  }

  /** Bundles a function. A CommonJS handler stays CommonJS, unless something needs an ES module. */
  async build(target: NodeFunction, destination: Destination): Promise<Bundle> {
    const { esbuild, serviceDir } = this;
    const { format, splitting } = this.settings.esbuild;
    const probe = { esbuild, initialOptions: { platform: "node" } } as const;
    const source = (await isCommonJs(probe, target.file, serviceDir)) ? "cjs" : "esm";
    if (source === "cjs" && lacksCommonJsExport(target)) throw missingExport(target, serviceDir);

    // Lambda loads a bundle with import(), for which the `default` of CommonJS is all of its exports.
    const needsModule = destination.preloads || splitting || target.exportPath[0] === "default";
    const options = this.#optionsFor(target, destination, { source, bundle: format ?? (needsModule ? "esm" : source) });
    const outcome = await esbuild.build(options).catch(toOutcome);
    const needsAwait = !format && outcome.errors.some(({ text }) => text.startsWith("Top-level await"));
    if (!needsAwait) return this.bundleFrom(target, options, outcome);
    const asModule = this.#optionsFor(target, destination, { source, bundle: "esm" });
    return this.bundleFrom(target, asModule, await esbuild.build(asModule).catch(toOutcome));
  }

  /**
   * Takes the bundle from a build. If there is none, or it would crash as it loads, this throws an error that says how
   * to fix it.
   */
  async bundleFrom(target: NodeFunction, options: BuildOptions, outcome: Outcome): Promise<Bundle> {
    const { errors, warnings, outputFiles, metafile } = outcome;
    const bundled = Object.values(metafile?.outputs ?? {}).flatMap(({ inputs }) => Object.keys(inputs));
    // An error in the options has a place in esbuild's own code, and comes with the exception that was thrown there.
    const placed = errors.map((error) => (error.detail ? { ...error, location: null } : error));
    const blamed = placed.flatMap(({ location }) => location?.file ?? []);
    // What a plugin has made up is among the inputs too, and is not on disk.
    const files = [...bundled, ...blamed].map((file) => resolve(this.serviceDir, file)).filter(existsSync);
    refuseBundledNativeModules(target, files);
    if (outputFiles && metafile && errors.length === 0) return { files: outputFiles, metafile, warnings, options };
    throw await buildError(target, placed, this);
  }

  #optionsFor(target: NodeFunction, destination: Destination, formats: Formats): BuildOptions {
    const { esbuild: own, external } = this.settings;
    const { outdir, name, placeOf, sdkImports, options } = destination;
    const overrides: BuildOptions = {
      target: `node${target.nodeVersion}`,
      absWorkingDir: this.serviceDir,
      format: formats.bundle,
      ...own,
      entryPoints: [{ in: entryName, out: name }],
      outdir,
      external: [...external, ...(own.external ?? [])],
      plugins: [entryPlugin(target, formats, destination), ...withSourcePlaces(own.plugins ?? [], placeOf)],
      logOverride: { ...Object.fromEntries(computedLoads.map((id) => [id, "warning"] as const)), ...own.logOverride },
      write: false,
      metafile: true,
      logLevel: "silent",
      ...options,
      define: { ...own.define, ...options?.define },
    };
    return optionsWith(overrides, sdkImports);
  }
}

/** esbuild rejects with its list of errors. Any other rejection is a fault of ours. */
function toOutcome(failure: Partial<Outcome>): Outcome {
  if (!failure.errors) throw failure;
  return { errors: failure.errors, warnings: [] };
}
