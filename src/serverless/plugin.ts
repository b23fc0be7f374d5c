import { foreignSettingWarnings } from "./foreign-settings.js";
import { type FrameworkLog, type FrameworkProgress, type Serverless, SetupError } from "./framework.js";
import { eventFor } from "./local/flagged-event.js";
import { type CliOptions, commandLine, commandsFor, type Flags, readFlags, refusal } from "./local/flags.js";
import type { RunOptions } from "./local/local-runs.js";
import { LocalRuns, localFolder } from "./local/local-runs.js";
import { brokenJsonWarnings } from "./local/request-event.js";
import { type NodeFunction, nodeFunctionsOf } from "./node-function.js";
import { Bundler } from "./package/bundler.js";
import { Packager } from "./package/packager.js";
import { readSettings } from "./settings.js";

/**
 * A Serverless plugin that bundles each Node function afresh before any command that runs or ships it, and checks that its
 * events suit its handler. Its settings are under `custom.interceptors`.
 *
 * @example
 * // serverless.yml
 * plugins: [lambda-interceptors/serverless]
 */
export class InterceptorsPlugin {
  /** Serverless 4 runs the plugins that have this tag before those that need the bundles. */
  static readonly tags = ["build"];
  /** The flags that it adds to Serverless's commands. */
  readonly commands: object;
  /** What Serverless calls, by the name of its lifecycle event. */
  readonly hooks: Record<string, () => unknown>;
  readonly #serverless: Serverless;
  readonly #options: CliOptions;
  readonly #log: FrameworkLog;
  readonly #progress: FrameworkProgress | undefined;
  #foreignSettings: string[] = [];
  #flags: Flags | undefined;
  #offline: LocalRuns | undefined;

  constructor(
    serverless: Serverless,
    options: { function?: string; docker?: boolean },
    { log, progress }: { log: FrameworkLog; progress?: FrameworkProgress },
  ) {
    this.#serverless = serverless;
    this.#options = options;
    this.#log = log;
    this.#progress = progress;
    this.commands = commandsFor(/serverless-offline"/.test(JSON.stringify(serverless.service.plugins ?? [])));
    const all = () => serverless.service.getAllFunctions();
    const chosen = () => [options.function as string];
    const steps = {
      initialize: () => {
        this.#takeOverBundling();
        this.#takeFlags();
      },
      "before:package:createDeploymentArtifacts": () => this.#package(all(), false),
      "before:deploy:function:packageFunction": () => this.#package(chosen(), true),
      "before:invoke:local:invoke": () => this.#prepareLocalRun(chosen()),
      "before:offline:start": () => this.#startOffline(all()),
      "before:offline:start:init": () => this.#startOffline(all()),
      "before:offline:start:end": () => this.#offline?.stop(),
    };
    this.hooks = Object.fromEntries(
      Object.entries(steps).map(([event, step]) => [event, () => this.#explaining(step)]),
    );
  }

  /** Runs a step, and hands a problem to Serverless in its own form. */
  async #explaining(step: () => unknown): Promise<void> {
    try {
      await step();
    } catch (error) {
      throw error instanceof SetupError ? new this.#serverless.classes.Error(error.message) : error;
    }
  }

  #takeFlags(): void {
    if (this.#serverless.processedInput?.commands.join(" ") !== "invoke local") return;
    this.#flags = readFlags(this.#options, this.#serverless.serviceDir);
    // Otherwise Serverless would parse the body's file, or wait for an event on standard input.
    if (this.#flags) this.#options.data = "{}";
  }

  /** Serverless 4 bundles TypeScript handlers by itself unless it is told not to. Earlier versions ignore `build`. */
  #takeOverBundling(): void {
    const { service, pluginManager, processedInput } = this.#serverless;
    // Its `dev` command puts each handler back to the source after a build, so it can run only its own bundler's output.
    if (processedInput?.commands[0] === "dev") return;
    this.#foreignSettings = foreignSettingWarnings(this.#serverless);
    const bundlesByItself = pluginManager.plugins.some((plugin) => "WillEsBuildRun" in plugin.constructor);
    if (bundlesByItself) service.build = { esbuild: false };
  }

  #package(names: string[], isDirectUpload: boolean): Promise<void> {
    return this.#withFunctions(names, async (targets, bundler) => {
      const line = this.#progress?.get("lambda-interceptors");
      const packager = new Packager(this.#serverless, bundler, this.#log, (text) => line?.update(text));
      await packager.package(targets, isDirectUpload).finally(() => line?.remove());
      // Functions of other runtimes get a zip of the whole folder, where `offline` may have its bundles just now.
      const { package: section } = this.#serverless.service;
      section.patterns = [...(section.patterns ?? []), `!${localFolder}/**`];
    });
  }

  async #prepareLocalRun(names: string[]): Promise<void> {
    const flags = this.#flags;
    const { docker, packaged, trace } = this.#options;
    const isStrict = Boolean(flags || packaged || trace);
    const sends = flags ? (flags.request === undefined ? "message" : "request") : "data";
    let isPrepared = false;
    // With --docker, Serverless packages the function and runs the zip.
    await this.#withFunctions(docker ? [] : names, async ([target], bundler) => {
      this.#setEvent(target);
      const runs = new LocalRuns(this.#serverless, bundler, this.#log);
      const options = { trace: this.#trace(), sends, isStrict } as const;
      await (packaged ? runs.preparePackaged(target, options) : runs.prepare([target], options));
      isPrepared = true;
    });
    if (!isPrepared && isStrict) {
      const problem =
        "--request, --message, --packaged and --trace need a Node function that this plugin bundles, and no --docker.";
      throw refusal(problem, commandLine(names.join(), ["data", "{}"]));
    }
  }

  /** Gives Serverless the event that the flags ask for. With none, it has parsed `--data`, unless that is no JSON. */
  #setEvent(target: NodeFunction): void {
    const { data, raw } = this.#options;
    const unparsed = typeof data === "string" && !raw ? Buffer.from(data) : undefined;
    const { event, warnings } = this.#flags
      ? eventFor(this.#flags, target, this.#serverless)
      : { event: data, warnings: brokenJsonWarnings("The event", unparsed) };
    this.#options.data = event;
    for (const warning of warnings) this.#log.warning(warning);
  }

  #startOffline(names: string[]): Promise<void> {
    return this.#withFunctions(names, async (targets, bundler) => {
      const settings = Object(this.#serverless.service.custom?.["serverless-offline"]);
      const hasNoTimeout = Boolean(this.#options.noTimeout ?? settings.noTimeout);
      this.#offline = new LocalRuns(this.#serverless, bundler, this.#log);
      await this.#offline.prepareAndWatch(targets, { trace: this.#trace(), hasNoTimeout });
    });
  }

  /** The colour is decided here, since a worker of serverless-offline cannot see the terminal. */
  #trace(): RunOptions["trace"] {
    return this.#options.trace ? { hasColour: process.stderr.isTTY === true && !process.env.NO_COLOR } : undefined;
  }

  /** Runs work on those of the functions that are ours to bundle. */
  async #withFunctions(
    names: string[],
    work: (targets: [NodeFunction, ...NodeFunction[]], bundler: Bundler) => Promise<void>,
  ): Promise<void> {
    const serverless = this.#serverless;
    const settings = await readSettings(serverless);
    const targets = nodeFunctionsOf(serverless, names, this.#log);
    for (const warning of this.#foreignSettings.splice(0)) this.#log.warning(warning);
    if (targets.length > 0) await work(targets as [NodeFunction], await Bundler.load(serverless.serviceDir, settings));
  }
}
