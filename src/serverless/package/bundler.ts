import { createRequire } from "node:module";
import { join } from "node:path";
import type { BuildOptions, Message, Metafile, OutputFile, Plugin } from "esbuild";
import { SetupError } from "../framework.js";
import type { Settings } from "../settings.js";
import type { Entry } from "./entry.js";

type Esbuild = typeof import("esbuild");

/** What esbuild gives for a build. One that has failed has no files, and an empty metafile. */
export interface Outcome {
  errors: Message[];
  warnings: Message[];
  outputFiles: OutputFile[];
  metafile: Metafile;
}

/** esbuild, with the settings of one service. */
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

  /** The user's esbuild plugins. */
  get plugins(): Plugin[] {
    return this.settings.esbuild.plugins ?? [];
  }

  /** The options that every build of an entry starts from. esbuild shows the notices that have these ids. */
  optionsFor({ target, format }: Entry, noticeIds: readonly string[]): BuildOptions {
    // With `packages: external`, the plugin ships every package, and so it has to see them.
    const { packages, ...own } = this.settings.esbuild;
    return {
      target: `node${target.nodeVersion}`,
      absWorkingDir: this.serviceDir,
      format,
      ...own,
      logOverride: { ...Object.fromEntries(noticeIds.map((id) => [id, "warning"] as const)), ...own.logOverride },
      write: false,
      metafile: true,
      logLevel: "silent",
    };
  }

  /** Runs a build. Its errors are given, and not thrown. */
  async run(options: BuildOptions): Promise<Outcome> {
    try {
      return (await this.esbuild.build(options)) as Outcome;
    } catch (failure) {
      // esbuild rejects with its list of errors. Any other rejection is a fault of ours.
      const { errors } = failure as Partial<Outcome>;
      if (!errors) throw failure;
      // An error in the options has a place in esbuild's own code, and comes with the exception that was thrown there.
      const placed = errors.map((error) => (error.detail ? { ...error, location: null } : error));
      return { errors: placed, warnings: [], outputFiles: [], metafile: { inputs: {}, outputs: {} } };
    }
  }
}
