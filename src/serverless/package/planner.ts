// Surveys a service's functions, picks the format of each bundle, and plans what ships beside it.
import { readFileSync } from "node:fs";
import type { BuildOptions, Message } from "esbuild";
import { isCommonJs } from "../../esbuild/ask-esbuild.js";
import type { NodeFunction } from "../node-function.js";
import { rulesOf } from "../runtimes.js";
import { buildError, isMissingExport, missingExport } from "./build-errors.js";
import { LibraryParts } from "./bundle-contents.js";
import type { Bundler } from "./bundler.js";
import { type Entry, lacksCommonJsExport, nameOfEntry } from "./entry.js";
import { Excuses } from "./excuses.js";
import { Packages } from "./packages.js";
import { type Plan, planFor } from "./plan.js";
import { remembered } from "./remembered.js";
import { importsShippedModule } from "./shipped-imports.js";
import { Survey } from "./survey.js";
import { surveyOptions } from "./survey-options.js";

/** What the caller knows of a function. */
export interface Wanted {
  target: NodeFunction;
  hasUnreadReports: boolean;
  /** Whether it is to call `preload`, if it uses this library. */
  mayPreload: boolean;
  /** The files that `package.patterns` puts in its zip. */
  inZip: readonly string[];
}

/** A function that is ready to be built. */
export interface Planned {
  entry: Entry;
  plan: Plan;
}

type Job = Entry & Wanted;

const isTopLevelAwait = ({ text }: Message) => text.startsWith("Top-level await");

/** Plans functions. It remembers what it has read, so make another after a file has changed. */
export class Planner {
  readonly #bundler: Bundler;
  readonly #packages: Packages;
  /** What esbuild refuses depends on the format, since an ES module must be strict-mode code. */
  readonly #excusesFor = remembered((_format: string) => new Excuses(this.#packages));
  readonly #isCommonJs = remembered((file: string) => {
    const { esbuild, serviceDir } = this.#bundler;
    return isCommonJs({ esbuild, initialOptions: { platform: "node" } }, file, serviceDir);
  });

  constructor(bundler: Bundler) {
    this.#bundler = bundler;
    this.#packages = new Packages(bundler.serviceDir, bundler.settings);
  }

  /** The plans, in the same order. For a function that cannot be bundled, it throws an error that has the cure. */
  async plan(wanted: readonly Wanted[]): Promise<Planned[]> {
    const planned = new Map<NodeFunction, Planned>();
    let waiting = await Promise.all(wanted.map((each) => this.#firstJobFor(each)));
    while (waiting[0]) {
      const first = waiting[0];
      const isAlike = ({ format, target }: Job) =>
        format === first.format && target.nodeVersion === first.target.nodeVersion;
      const changed = await this.#planTogether(waiting.filter(isAlike) as [Job], planned);
      waiting = [...waiting.filter((job) => !isAlike(job)), ...changed];
    }
    return wanted.map(({ target }) => planned.get(target) as Planned);
  }

  /** The options of a build that reads the same files as a function's, and so can watch them. */
  async optionsToWatch(wanted: Wanted): Promise<BuildOptions> {
    const job = await this.#firstJobFor(wanted);
    return surveyOptions(this.#bundler, [job], this.#packages, this.#excusesFor(job.format));
  }

  /** A CommonJS handler stays CommonJS, unless something needs an ES module. */
  async #firstJobFor(wanted: Wanted): Promise<Job> {
    const { target } = wanted;
    const { format, splitting } = this.#bundler.settings.esbuild;
    const source = (await this.#isCommonJs(target.file)) ? "cjs" : "esm";
    if (source === "cjs" && lacksCommonJsExport(target)) throw missingExport(target, this.#bundler.serviceDir);
    // Lambda loads a bundle with import(), for which the `default` of CommonJS is all of its exports.
    const needsModule = splitting || target.deployedPath[0] === "default";
    return { ...wanted, source, format: format ?? (needsModule ? "esm" : source) };
  }

  /** Plans functions from one survey. It gives those that have turned out to need another entry, and so another survey. */
  async #planTogether(jobs: readonly [Job, ...Job[]], planned: Map<NodeFunction, Planned>): Promise<Job[]> {
    const survey = await this.#survey(jobs);
    const changed: Job[] = [];
    for (const job of jobs) {
      if (survey instanceof Survey) {
        const plan = await planFor(job.target, survey, nameOfEntry(job), job.inZip);
        const other = this.#changedBy(plan, job);
        if (other) changed.push(other);
        else planned.set(job.target, { entry: job, plan });
      } else if (jobs.length > 1) {
        // An error does not say whose it is.
        changed.push(...(await this.#planTogether([job], planned)));
      } else {
        changed.push(await this.#gettingPast(survey, job));
      }
    }
    return changed;
  }

  /** Builds until no error is left in a package. If others are left, it gives those. */
  async #survey(jobs: readonly [Job, ...Job[]]): Promise<Survey | Message[]> {
    const [first] = jobs;
    const excuses = this.#excusesFor(first.format);
    for (;;) {
      const { errors, warnings, metafile } = await this.#bundler.run(
        surveyOptions(this.#bundler, jobs, this.#packages, excuses),
      );
      if (errors.length === 0) return new Survey(this.#bundler.esbuild, this.#packages, excuses, metafile, warnings);
      if (this.#canBecomeModule(first) && errors.some(isTopLevelAwait)) return errors;
      if (!excuses.excuseAny(errors)) return errors;
    }
  }

  #canBecomeModule({ format }: Job): boolean {
    return format === "cjs" && !this.#bundler.settings.esbuild.format;
  }

  #changedBy(plan: Plan, job: Job): Job | undefined {
    if (job.mayPreload && !job.preloads && new LibraryParts(plan).hasAny)
      return { ...job, preloads: true, format: "esm" };
    return this.#canBecomeModule(job) && importsShippedModule(plan) ? { ...job, format: "esm" } : undefined;
  }

  /** Another entry that avoids the errors. If there is none, it throws them. */
  async #gettingPast(errors: Message[], job: Job): Promise<Job> {
    if (this.#canBecomeModule(job) && errors.some(isTopLevelAwait)) return { ...job, format: "esm" };
    const { file, exportPath, nodeVersion } = job.target;
    const mayBeInDefault =
      !job.isInDefault && rulesOf(nodeVersion).looksInDefault && readFileSync(file, "utf8").includes(exportPath[0]);
    if (mayBeInDefault && errors.some(isMissingExport)) return { ...job, isInDefault: true };
    throw await buildError(job.target, errors, this.#bundler);
  }
}
