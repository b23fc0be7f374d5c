import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join, posix, relative, resolve } from "node:path";
import type { BuildOptions, Message, Metafile, OutputFile } from "esbuild";
import { bundleOptions } from "../esbuild/bundle-options.js";
import { SetupError } from "./framework.js";
import { refuseBundledNativeModules } from "./native-modules.js";
import type { NodeFunction } from "./node-function.js";
import type { Settings } from "./settings.js";

type Esbuild = typeof import("esbuild");

/** One function's bundle, in memory. */
export interface Bundle {
  files: OutputFile[];
  metafile: Metafile;
}

/** What esbuild gives for a build that has worked or failed. */
interface Outcome {
  errors: Message[];
  outputFiles?: OutputFile[] | undefined;
  metafile?: Metafile | undefined;
}

/** The name of the module that the plugin writes around a handler. */
const entryName = "<handler>";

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

  /** The options that bundle a function into `outdir`. With `preloads`, it calls `preload` as it loads. */
  optionsFor(target: NodeFunction, outdir: string, preloads = false): BuildOptions {
    const { esbuild: own, external } = this.settings;
    return bundleOptions({
      target: `node${target.nodeVersion}`,
      absWorkingDir: this.serviceDir,
      ...own,
      external: [...external, ...(own.external ?? [])],
      stdin: { contents: entryFor(target, preloads), resolveDir: this.serviceDir, sourcefile: entryName },
      outdir: join(outdir, posix.dirname(target.modulePath)),
      entryNames: posix.basename(target.modulePath),
      write: false,
      metafile: true,
      logLevel: "silent",
    });
  }

  /** Runs one build. */
  async build(target: NodeFunction, options: BuildOptions): Promise<Bundle> {
    return this.bundleFrom(target, await this.esbuild.build(options).catch(toOutcome));
  }

  /**
   * Takes the bundle from a build. If there is none, or it would crash as it loads, this throws an error that says how
   * to fix it.
   */
  async bundleFrom(target: NodeFunction, { errors, outputFiles, metafile }: Outcome): Promise<Bundle> {
    const bundled = Object.values(metafile?.outputs ?? {}).flatMap(({ inputs }) => Object.keys(inputs));
    // An error in the options has a place in esbuild's own code, and comes with the exception that was thrown there.
    const blamed = errors.flatMap(({ location, detail }) => (location && !detail ? location.file : []));
    refuseBundledNativeModules(
      target,
      [...bundled, ...blamed].map((file) => resolve(this.serviceDir, file)),
    );

    const lacksExport = errors.some(
      ({ text, location }) => basename(location?.file ?? "") === entryName && text.startsWith("No matching export"),
    );
    const source = relative(this.serviceDir, target.file).replaceAll("\\", "/");
    if (lacksExport || (metafile?.inputs[source]?.format === "cjs" && !mayExport(target))) {
      throw new SetupError(
        `Function ${target.name}: ${source} does not export ${target.exportPath[0]}. Export it, or name an export that is there after the dot in the handler`,
      );
    }
    if (outputFiles && metafile && errors.length === 0) return { files: outputFiles, metafile };
    const messages = await this.esbuild.formatMessages(errors, { kind: "error" });
    throw new SetupError(`Function ${target.name} cannot be bundled:\n\n${messages.join("").trimEnd()}`);
  }
}

/** esbuild rejects with its list of errors. Any other rejection is a fault of ours. */
export function toOutcome(failure: Partial<Outcome>): Outcome {
  if (!failure.errors) throw failure;
  return { errors: failure.errors };
}

/** A module that exports only the handler, so that esbuild checks that it is there and drops what only others need. */
function entryFor({ file, exportPath }: NodeFunction, preloads: boolean): string {
  const [name, ...members] = exportPath.map((part) => JSON.stringify(part));
  const lines = [`import { ${name} as exported } from ${JSON.stringify(file)};`, `export { exported as ${name} };`];
  if (preloads) {
    lines.push('import { preload } from "lambda-interceptors";');
    lines.push(`await preload(exported${members.map((member) => `[${member}]`).join("")});`);
  }
  return lines.join("\n");
}

/**
 * A CommonJS file's exports are known only when it runs. But if it never mentions the name and re-exports nothing, the
 * export is surely missing.
 */
function mayExport({ file, exportPath }: NodeFunction): boolean {
  const code = readFileSync(file, "utf8");
  return code.split(/[^\w$]+/).includes(exportPath[0]) || /\bexports\s*(=\s*[^\s{]|[,[)])|\.\.\./.test(code);
}
